#include "server/storage/imports.h"

#include "server/storage/db.h"

const char *const import_source_names[] = {"folder", "api", "chain", NULL};

/* Each source has its own limit, so that a busy one does not push out the others. */
static const int kept_of_source[] = {
    [IMPORT_FROM_FOLDER] = 1000,
    [IMPORT_FROM_API] = 1000,
    [IMPORT_FROM_CHAIN] = 100,
};

#define SUMMARY                                                                                              \
    "id, at AS \"at:instant\", source, author AS \"by\", name, error, created, updated, unchanged, skipped," \
    " update_id AS \"update\""

#define WHERE_FOUND                                                                                          \
    " FROM imports WHERE (source = ?1 OR ?1 IS NULL AND source != 'chain') AND (?2 IS NULL OR instr(lower("  \
    " ifnull(name, '') || char(10) || ifnull(author, '') || char(10) || ifnull(error, '')), lower(?2)))"

static struct db_value count_in(const json_t *answer, const char *name)
{
    return db_int(json_integer_value(json_object_get(answer, name)));
}

int64_t storage_add_import(struct db *db, const struct import_origin *origin, const json_t *answer)
{
    const char *source = import_source_names[origin->source];
    char *text = json_dumps(answer, JSON_COMPACT);
    db_run(db,
           "INSERT INTO imports (at, source, author, name, error, created, updated, unchanged, skipped,"
           " update_id, answer) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, 0), ?)",
           db_int(origin->at), db_text(source), db_text(origin->author), db_text(origin->name),
           db_text(json_string_value(json_object_get(answer, "error"))), count_in(answer, "created"),
           count_in(answer, "updated"), count_in(answer, "unchanged"), count_in(answer, "skipped"),
           count_in(answer, "update"), db_text(text));
    free(text);
    int64_t id = db_last_id(db);
    db_run(db,
           "DELETE FROM imports WHERE source = ?1"
           " AND id <= (SELECT id FROM imports WHERE source = ?1 ORDER BY id DESC LIMIT 1 OFFSET ?2)",
           db_text(source), db_int(kept_of_source[origin->source]));
    return id;
}

json_t *storage_imports(struct db *db, const char *source, int64_t before, const char *q, int limit,
                        int64_t *total)
{
    *total = db_number(db, "SELECT count(*)" WHERE_FOUND, db_text(source), db_text(q));
    return rows_json(db_query(db, "SELECT " SUMMARY WHERE_FOUND " AND id < ?3 ORDER BY id DESC LIMIT ?4",
                              db_text(source), db_text(q), db_int(before), db_int(limit)));
}

json_t *storage_import(struct db *db, int64_t id)
{
    struct row *row =
        db_one(db, "SELECT " SUMMARY ", answer AS \"answer:json\" FROM imports WHERE id = ?", db_int(id));
    if (!row)
        return NULL;
    json_t *import = row_json(row);
    json_t *answer = json_incref(json_object_get(import, "answer"));
    json_object_del(import, "answer");
    json_object_update_missing_new(import, answer);
    return import;
}
