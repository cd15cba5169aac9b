/* The rarer and larger things that befall a shop: a wrong clock, a restore, and outages that last for days.
 * They are for a shop that was opened with its work list. Failures are cmocka's. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct upset_counts {
    size_t clock_jumps;
    size_t restores;
    size_t clocks_stopped;
    size_t lasting_outages;
};

extern struct upset_counts upset_counts;

void upsets_start(void);

/* Brings one about, at random. True if prices that were scheduled may have started or been lost by it. */
bool upsets_cause_one(void);

/* Ends them and all faults, does what the work list asks for, and waits until every glass is right and the
 * list is empty. Fails if that takes too long. */
void upsets_end_all(void);

/* A power cut until a later morning. The gateway's clock may stand still in it if `is_calm` says that
 * upsets_end_all() has just run. */
void upsets_pass_night(bool is_calm);
