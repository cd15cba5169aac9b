/* Plans the grants of one slot, and records the tags' answers. For each slot call timetable_plan, then
 * timetable_record_answer for the frames heard, then timetable_finish_slot. The caller owns all memory; a
 * timetable points into the jobs, so do not clear them in between. */
#pragma once

#include "tagfw/ap/jobs.h"
#include "tagfw/peer/peer.h"

struct timetable {
    uint32_t slot;
    uint8_t cycle_log2;
    uint8_t data_count; /* The data grants, which come first among the `count` grants. */
    uint8_t count;
    uint8_t contention_tick;
    struct air_grant grants[AIR_MAX_GRANTS];
    struct job *jobs[AIR_MAX_GRANTS];  /* The job of each grant, */
    uint8_t fragments[AIR_MAX_GRANTS]; /* and which fragment of its message. */
};

/* Fills the slot by priority, leaving at least `reserved_ticks` for contention. It also sends a Done for each
 * job that has ended, and frees it. */
void timetable_plan(struct timetable *timetable, struct jobs *jobs, struct peer *peer, uint32_t slot,
                    uint8_t cycle_log2, unsigned reserved_ticks);

/* For a frame heard during grant `index`. Returns true, and records it, if it is the answer to that grant. */
bool timetable_record_answer(struct timetable *timetable, const struct jobs *jobs, unsigned index,
                             const uint8_t *frame, size_t length);

/* After the slot: ends the jobs that are complete, and arranges the retries of the others. */
void timetable_finish_slot(struct timetable *timetable, struct jobs *jobs);
