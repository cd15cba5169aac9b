/* The time that prices go by. It is the wall clock, except that it stands still while that is behind the
 * catalog's last change: a gateway that boots with its clock unset neither brings an old offer back nor
 * withdraws a running one. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* For any job. */
int64_t catalog_clock_now(struct db *db, int64_t wall);

/* Decides when a wall clock that is behind is right after all, because it was ahead before. Start from {0}.
 */
struct clock_watch {
    int64_t wall;
    int64_t steady;
    int64_t before_leap;  /* The wall clock just before it last leapt forward. */
    int64_t behind_since; /* On the steady clock; 0 while the wall clock is not behind. */
};

/* Call about once a second with the instant that the catalog has reached. True when the catalog should be
 * taken back to `wall`: see catalog_rewind(). */
bool clock_watch_believes(struct clock_watch *watch, int64_t wall, int64_t steady, int64_t reached);
