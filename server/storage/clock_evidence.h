/* What the database keeps so that tags can tell the time after a power cut (server/delivery/clock_proof.h).
 * For jobs. The uptimes are part of each tag's report, and the switches of its sends: see deliveries.h. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* Visits each tag that has an uptime on record, or a picture that was staged for an instant. */
void storage_clock_witnesses(struct db *db, void (*visit)(void *context, uint64_t tag_id), void *context);

/* The instant for which this picture was staged; 0 if it was not. A `check` of 0 matches any. */
int64_t storage_switch_time(struct db *db, uint64_t tag_id, uint32_t generation, uint32_t check);

void storage_forget_uptimes(struct db *db);
void storage_forget_switch_times(struct db *db);

/* All zero when there is none. */
struct stored_clock_proof {
    int64_t since;
    int64_t reached;
    uint64_t tag_id;
};

struct stored_clock_proof storage_clock_proof(struct db *db);
void storage_set_clock_proof(struct db *db, const struct stored_clock_proof *proof);
