#include "server/storage/chain_problems.h"

#include "server/storage/db.h"

#define IS_OPEN                                                                                              \
    "EXISTS (SELECT 1 FROM chain_refusals INDEXED BY chain_refusals_open_by_problem"                         \
    " WHERE problem = chain_problems.id AND cleared_by IS NULL)"

int64_t storage_add_chain_problem(struct db *db, const struct chain_problem *problem, int64_t now)
{
    db_run(
        db,
        "INSERT INTO chain_problems (stream, sequence, subject, message, lost, at) VALUES (?, ?, ?, ?, ?, ?)",
        db_text(problem->stream), db_int((int64_t)problem->sequence), db_text(problem->subject),
        db_text(problem->cause), db_int(problem->lost), db_int(now));
    return db_last_id(db);
}

void storage_open_refusal(struct db *db, int64_t problem, int64_t message, const json_t *items)
{
    char *list = json_dumps(items, JSON_COMPACT);
    db_run(
        db,
        "INSERT INTO chain_refusals (problem, message, item) SELECT DISTINCT ?, ?, value FROM json_each(?)",
        db_int(problem), db_int(message), db_text(list));
    free(list);
}

void storage_clear_refusals(struct db *db, int64_t message, const json_t *items)
{
    char *list = json_dumps(items, JSON_COMPACT);
    db_run(db,
           "UPDATE chain_refusals SET cleared_by = ?"
           " WHERE cleared_by IS NULL AND item IN (SELECT value FROM json_each(?))",
           db_int(message), db_text(list));
    free(list);
}

bool storage_has_open_refusals(struct db *db)
{
    return db_number(db, "SELECT EXISTS (SELECT 1 FROM chain_refusals WHERE cleared_by IS NULL)");
}

bool storage_refusals_concern_shelves(struct db *db)
{
    return db_number(db,
                     "SELECT 1 FROM chain_refusals WHERE cleared_by IS NULL AND (NOT instr(item, ': ')"
                     " OR EXISTS (SELECT 1 FROM products WHERE sku = substr(item, instr(item, ': ') + 2)))");
}

void storage_rewind_refusals(struct db *db, int64_t first)
{
    db_run(db, "DELETE FROM chain_refusals WHERE message >= ?", db_int(first));
    db_run(db, "UPDATE chain_refusals SET cleared_by = NULL WHERE cleared_by >= ?", db_int(first));
}

json_t *storage_chain_problems(struct db *db, const char *stream, int limit)
{
    struct row *counts = db_one(
        db,
        "SELECT count(*) AS problem_count, coalesce(sum(lost), 0) AS lost, count(refused) AS refused,"
        " coalesce(max(refused), 0) AS last_refused"
        " FROM (SELECT lost, iif(stream = ? AND " IS_OPEN ", sequence, NULL) AS refused FROM chain_problems)",
        db_text(stream));
    json_t *summary = counts ? row_json(counts) : json_object();
    json_object_set_new(summary, "problems",
                        rows_json(db_query(db,
                                           "SELECT sequence, subject, message, at AS \"at:instant\""
                                           " FROM chain_problems ORDER BY id DESC LIMIT ?",
                                           db_int(limit))));
    return summary;
}

/* One at a time, since a problem can have thousands of items. */
bool storage_prune_chain_problems(struct db *db, int64_t cutoff)
{
    return db_run(db,
                  "DELETE FROM chain_problems WHERE id ="
                  " (SELECT id FROM chain_problems WHERE at < ? AND NOT " IS_OPEN " LIMIT 1)",
                  db_int(cutoff)) > 0;
}
