#include "server/storage/trusted_time.h"

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/storage/db.h"
#include "server/storage/products.h"

/* A wrong clock moves every offer, so it does not go unnoticed for this long. */
#define CANDIDATE_WAIT (7 * DAY_MS)

int64_t storage_trusted_time(struct db *db)
{
    return db_number(db, "SELECT min(trusted, ?) FROM trusted_time", db_int(clock_now()));
}

int64_t storage_age_start(struct db *db, int64_t now)
{
    int64_t trusted = db_number(db, "SELECT trusted FROM trusted_time");
    return now > trusted ? now : trusted;
}

void storage_begin_trusted_time(struct db *db, int64_t wall)
{
    int64_t last_price = storage_catalog_clock(db);
    db_run(db, "INSERT OR IGNORE INTO trusted_time VALUES (1, ?, ?, 0)",
           db_int(last_price > 0 && last_price < wall ? last_price : wall), db_int(wall));
}

/* The candidate is trusted once it has waited, and not the clock of that moment, which may just have jumped.
 */
void storage_advance_trusted_time(struct db *db, int64_t wall, int64_t ran_ms)
{
    db_run(db,
           "UPDATE trusted_time SET trusted = min(trusted + ?2, ?1), candidate = min(candidate + ?2, ?1),"
           " candidate_age = candidate_age + ?2",
           db_int(wall), db_int(ran_ms));
    db_run(db,
           "UPDATE trusted_time SET trusted = candidate, candidate = ?, candidate_age = 0"
           " WHERE candidate_age >= ?",
           db_int(wall), db_int(CANDIDATE_WAIT));
}
