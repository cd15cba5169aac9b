#include "server/storage/chain.h"

#include "server/storage/db.h"

uint64_t storage_chain_position(struct db *db, const char *feed)
{
    return (uint64_t)db_number(db, "SELECT sequence FROM chain_feeds WHERE feed = ?", db_text(feed));
}

void storage_set_chain_position(struct db *db, const char *feed, uint64_t sequence)
{
    db_run(db, "INSERT OR REPLACE INTO chain_feeds (feed, sequence) VALUES (?, ?)", db_text(feed),
           db_int((int64_t)sequence));
}

void storage_add_chain_problem(struct db *db, uint64_t sequence, const char *subject, const char *message,
                               int64_t now)
{
    db_run(db, "INSERT INTO chain_problems (sequence, subject, message, at) VALUES (?, ?, ?, ?)",
           db_int((int64_t)sequence), db_text(subject), db_text(message), db_int(now));
}

json_t *storage_chain_problems(struct db *db, int limit, int64_t *total)
{
    *total = db_number(db, "SELECT count(*) FROM chain_problems");
    return rows_json(db_query(db,
                              "SELECT sequence, subject, message, at AS \"at:instant\" FROM chain_problems "
                              "ORDER BY id DESC LIMIT ?",
                              db_int(limit)));
}

bool storage_prune_chain_problems(struct db *db, int64_t cutoff)
{
    return db_run(
               db,
               "DELETE FROM chain_problems WHERE id IN (SELECT id FROM chain_problems WHERE at < ? LIMIT ?)",
               db_int(cutoff), db_int(PRUNE_BATCH)) > 0;
}
