/* Who is served in one slot, and what follows from their answers. The caller owns all memory. */
#pragma once

#include "tagfw/ap/jobs.h"
#include "tagfw/peer/peer.h"

struct timetable {
    uint32_t slot;
    uint8_t cycle_log2;
    uint8_t data_count;
    uint8_t count;
    uint8_t contention_tick;
    struct air_grant grants[AIR_MAX_GRANTS];
    struct job *jobs[AIR_MAX_GRANTS];
    uint8_t fragments[AIR_MAX_GRANTS];
};

/* Fills the slot by priority, leaving at least `reserved_ticks` for contention. On the way it reports and
 * frees the jobs that have ended. */
void timetable_plan(struct timetable *timetable, struct jobs *jobs, struct peer *peer, uint32_t slot,
                    uint8_t cycle_log2, unsigned reserved_ticks);

/* Notes a frame heard during grant `index`; true if it is the answer to that grant. */
bool timetable_record_answer(struct timetable *timetable, const struct jobs *jobs, unsigned index,
                             const uint8_t *frame, size_t length);

/* After the slot: ends the jobs that are complete, and arranges the retries of the others. */
void timetable_finish_slot(struct timetable *timetable, struct jobs *jobs);
