#include "server/storage/clock_evidence.h"

#include "server/storage/db.h"

void storage_clock_witnesses(struct db *db, void (*visit)(void *context, uint64_t tag_id), void *context)
{
    struct row *row = db_query(db, "SELECT tag_id FROM tag_reports WHERE boot_id != 0"
                                   " UNION SELECT tag_id FROM sends WHERE switch_at IS NOT NULL");
    while (db_next(row))
        visit(context, (uint64_t)row_int(row, 0));
}

int64_t storage_switch_time(struct db *db, uint64_t tag_id, uint32_t generation, uint32_t check)
{
    return db_number(db,
                     "SELECT switch_at FROM sends WHERE tag_id = ? AND generation = ? AND ? IN (0, checksum)",
                     db_int((int64_t)tag_id), db_int(generation), db_int(check));
}

void storage_forget_uptimes(struct db *db)
{
    db_run(db, "UPDATE tag_reports SET boot_id = 0, uptime_s = 0, uptime_at = 0 WHERE boot_id != 0");
}

void storage_forget_switch_times(struct db *db)
{
    db_run(db, "UPDATE sends SET switch_at = NULL WHERE switch_at IS NOT NULL");
}

struct stored_clock_proof storage_clock_proof(struct db *db)
{
    struct row *row = db_one(db, "SELECT since, reached, tag_id FROM clock_proof");
    if (!row)
        return (struct stored_clock_proof){0};
    return (struct stored_clock_proof){row_int(row, 0), row_int(row, 1), (uint64_t)row_int(row, 2)};
}

void storage_set_clock_proof(struct db *db, const struct stored_clock_proof *proof)
{
    db_run(db, "DELETE FROM clock_proof");
    if (proof->since != 0)
        db_run(db, "INSERT INTO clock_proof (since, reached, tag_id) VALUES (?, ?, ?)", db_int(proof->since),
               db_int(proof->reached), db_int((int64_t)proof->tag_id));
}
