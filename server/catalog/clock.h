/* The catalog's clock, which decides when prices start and end. It is the wall clock, except that it stands
 * still while the wall clock is behind the catalog's last write. So a gateway that boots with its clock unset
 * neither brings an old offer back nor withdraws a running one. When tags prove a later time, the wall
 * clock itself is raised (server/base/clock.h). Instants are Unix milliseconds. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* 2025-01-01. A clock that says less has not been set. */
#define CLOCK_EARLIEST_PLAUSIBLE INT64_C(1735689600000)

/* The catalog's time, given the wall clock's. For read and write jobs. */
int64_t catalog_clock_now(struct db *db, int64_t wall);

/* Decides whether a wall clock that is behind the catalog's is wrong, or has been corrected after running
 * ahead. Start from {0}; it holds no other memory. */
struct clock_watch {
    int64_t wall;
    int64_t steady;
    int64_t before_leap;  /* The wall clock just before it last leapt forward. */
    int64_t behind_since; /* On the steady clock; 0 while the wall clock is not behind. */
};

/* Call at least once a second; `reached` is storage_catalog_clock(). True when the wall clock should be
 * trusted, and the caller should set the catalog back to it with catalog_rewind(). */
bool clock_watch_should_rewind(struct clock_watch *watch, int64_t wall, int64_t steady, int64_t reached);
