#include "server/storage/audit.h"

#include "server/base/buffer.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/utf8.h"
#include "server/storage/connection.h"
#include "server/storage/trusted_time.h"

#include <stdarg.h>
#include <string.h>

enum {
    LISTED_SUBJECTS = 20, /* In a list and in the log, where a bulk request's 100,000 would not fit. */
    MAX_TEXT_BYTES = 500,
};

/* For a change that nobody asked for. A user's name has no colon. */
#define GATEWAY_ACTOR "system:gateway"

#define SELECT_ENTRIES                                                                                       \
    "SELECT id, at AS \"at:instant\", actor, client, action, detail,"                                        \
    " (SELECT max(position) FROM audit_subjects WHERE entry = id) AS count FROM audit_entries "

/* An action is also found as the dashboard spells it, with spaces. */
#define WHERE_FOUND                                                                                          \
    "WHERE (?1 IS NULL OR instr(lower(actor || char(10) || action || char(10) || ifnull(detail, '')"         \
    "  || char(10) || replace(replace(action, '.', ' '), '_', ' ')"                                          \
    "  || char(10) || ifnull(client, '')), lower(?1))"                                                       \
    " OR EXISTS (SELECT 1 FROM audit_subjects WHERE entry = id AND instr(lower(name), lower(?1)))) "

static const char *text_in(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

static json_int_t number_in(const json_t *object, const char *name)
{
    return json_integer_value(json_object_get(object, name));
}

/* A command's arguments need not be UTF-8. The caller frees the copy. */
static char *storable(const char *text)
{
    char *copy = xstrndup(text, strnlen(text, MAX_TEXT_BYTES));
    utf8_repair(copy);
    return copy;
}

static json_t *add_entry(struct db *db, const char *action, const char *detail)
{
    int64_t now = clock_now();
    char *actor = storable(db->author.name ? db->author.name : GATEWAY_ACTOR);
    db_run(
        db,
        "INSERT INTO audit_entries (at, aged_from, actor, client, action, detail) VALUES (?, ?, ?, ?, ?, ?)",
        db_int(now), db_int(storage_age_start(db, now)), db_text(actor), db_text(db->author.client),
        db_text(action), db_text(detail));
    json_t *entry =
        json_pack("{s:I, s:s, s:s?, s:s, s:s?, s:i, s:[]}", "id", (json_int_t)db_last_id(db), "actor", actor,
                  "client", db->author.client, "action", action, "detail", detail, "count", 0, "subjects");
    free(actor);
    return entry;
}

/* Borrowed from the connection. */
static json_t *entry_of_job(struct db *db, const char *action, const char *detail)
{
    if (!db->audited) {
        db->audited = json_object();
        storage_emit(db, "audit.changed", json_object());
    }
    char *key = xasprintf("%s %s", action, detail ? detail : "");
    json_t *entry = json_object_get(db->audited, key);
    if (!entry)
        json_object_set_new(db->audited, key, entry = add_entry(db, action, detail));
    free(key);
    return entry;
}

static void add_subject(struct db *db, json_t *entry, const char *subject)
{
    char *name = storable(subject);
    json_int_t position = number_in(entry, "count") + 1;
    json_integer_set(json_object_get(entry, "count"), position);
    db_run(db, "INSERT INTO audit_subjects (entry, position, name) VALUES (?, ?, ?)",
           db_int(number_in(entry, "id")), db_int(position), db_text(name));
    if (position <= LISTED_SUBJECTS)
        json_array_append_new(json_object_get(entry, "subjects"), json_string(name));
    free(name);
}

void storage_audit(struct db *db, const char *action, const char *subject, const char *detail, ...)
{
    char text[MAX_TEXT_BYTES + 1];
    if (detail) {
        va_list arguments;
        va_start(arguments, detail);
        vsnprintf(text, sizeof text, detail, arguments);
        va_end(arguments);
        utf8_repair(text);
    }
    add_subject(db, entry_of_job(db, action, detail ? text : NULL), subject);
}

void audit_log(const json_t *entries)
{
    const char *key;
    json_t *entry;
    json_object_foreach ((json_t *)entries, key, entry) {
        const json_t *subjects = json_object_get(entry, "subjects");
        struct buffer names = {0};
        for (size_t i = 0; i < json_array_size(subjects); i++)
            buffer_printf(&names, "%s%s", i ? "," : "", json_string_value(json_array_get(subjects, i)));
        const char *client = text_in(entry, "client"), *detail = text_in(entry, "detail");
        log_info("audit", "action=%s subjects=%s count=%lld detail=%s caller=%s client=%s entry=%lld",
                 text_in(entry, "action"), names.data, number_in(entry, "count"), detail ? detail : "",
                 text_in(entry, "actor"), client ? client : "", number_in(entry, "id"));
        buffer_free(&names);
    }
}

struct lone_entry {
    const char *action, *subject;
};

static bool commit_lone_entry(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct lone_entry *lone = context;
    if (!db_number(db, "SELECT count(*) FROM sqlite_schema WHERE name = 'audit_entries'"))
        return true;
    db_run(db, "BEGIN IMMEDIATE");
    json_t *entry = add_entry(db, lone->action, NULL);
    add_subject(db, entry, lone->subject);
    json_decref(entry);
    db_run(db, "COMMIT");
    return true;
}

bool storage_audit_in_file(const char *database, const char *actor, const char *action, const char *subject,
                           struct error *error)
{
    struct db *db = connection_open(database, true, error);
    if (!db)
        return false;
    db->author.name = actor;
    bool ok = connection_run(db, commit_lone_entry, &(struct lone_entry){action, subject}, error);
    connection_close(db);
    return ok;
}

/* A negative limit gives them all. */
static void set_subjects(struct db *db, json_t *entry, const char *q, int limit)
{
    struct row *rows =
        q ? db_query(db,
                     "SELECT name FROM audit_subjects WHERE entry = ?"
                     " ORDER BY instr(lower(name), lower(?)) = 0, position LIMIT ?",
                     db_int(number_in(entry, "id")), db_text(q), db_int(limit))
          : db_query(db, "SELECT name FROM audit_subjects WHERE entry = ? ORDER BY position LIMIT ?",
                     db_int(number_in(entry, "id")), db_int(limit));
    json_object_set_new(entry, "subjects", rows_texts(rows));
}

json_t *storage_audit_entries(struct db *db, int64_t before, const char *q, int limit, int64_t *total)
{
    *total = db_number(db, "SELECT count(*) FROM audit_entries " WHERE_FOUND, db_text(q));
    json_t *entries =
        rows_json(db_query(db, SELECT_ENTRIES WHERE_FOUND "AND id < ?2 ORDER BY id DESC LIMIT ?3", db_text(q),
                           db_int(before), db_int(limit)));
    for (size_t i = 0; i < json_array_size(entries); i++)
        set_subjects(db, json_array_get(entries, i), q, LISTED_SUBJECTS);
    return entries;
}

json_t *storage_audit_entry(struct db *db, int64_t id)
{
    struct row *row = db_one(db, SELECT_ENTRIES "WHERE id = ?", db_int(id));
    json_t *entry = row ? row_json(row) : NULL;
    if (entry)
        set_subjects(db, entry, NULL, -1);
    return entry;
}

bool storage_prune_audit(struct db *db, int64_t cutoff)
{
    for (int64_t deleted = 0; deleted < PRUNE_BATCH;) {
        int64_t id =
            db_number(db, "SELECT id FROM audit_entries WHERE aged_from < ? ORDER BY id", db_int(cutoff));
        if (!id)
            return false;
        deleted += db_run(db, "DELETE FROM audit_subjects WHERE entry = ?", db_int(id));
        deleted += db_run(db, "DELETE FROM audit_entries WHERE id = ?", db_int(id));
    }
    return true;
}
