/* Finds out from the tags whether the system's clock stood still while the gateway was down, as it does on a
 * machine with no battery and no time server. If so, it moves the gateway's wall clock up to the time that
 * they prove (clock_raise() in server/base/clock.h), until the system's clock has been set. docs/delivery.md
 * gives the rules. For the loop's thread. */
#pragma once

#include "server/delivery/clock_witness.h"

struct delivery;

struct clock_prover {
    struct clock_witness *witnesses; /* Those heard in this run. */
    size_t count;
    size_t capacity;
    size_t expected;            /* How many there can be. */
    size_t counted;             /* How many of them have been weighed. */
    bool is_gathering;          /* The first verdict is still to come. */
    int64_t gathering_until_at; /* INT64_MAX until some tag has been heard. */

    int64_t since; /* Of the proof; 0 while there is none. */
    uint64_t tag_id;

    /* Each clock less the steady one, at the last look. */
    int64_t system_offset;
    int64_t wall_offset;
    int64_t time_server_check_at;

    /* What the database has yet to be told. */
    bool forgets_uptimes;
    bool forgets_switch_times;
    bool is_writing;
    int64_t write_at; /* INT64_MAX for never. */
};

/* Takes up an earlier run's proof. Call it once the tags are loaded; it blocks. */
bool clock_proof_load(struct delivery *delivery, struct error *error);

/* Also returns the wall clock to the system's. */
void clock_proof_free(struct clock_prover *prover);

/* Call it for each new status, before that is copied to the tag's report. */
void clock_proof_record_status(struct delivery *delivery, struct tag *tag);

/* Whether a witness has been heard since the last review. */
static inline bool clock_proof_has_news(const struct clock_prover *prover)
{
    return prover->counted < prover->count;
}

/* Follows the system's clock, and weighs the witnesses. It may move the wall clock, and `delivery->now` with
 * it. True if tags that waited for `rules.clock_is_in_doubt` should be advanced. */
bool clock_proof_review(struct delivery *delivery);

/* Starts a write if one is due. Gives the time by which to call this and the review again. */
int64_t clock_proof_run(struct delivery *delivery);

/* Queues the last write. */
void clock_proof_stop(struct delivery *delivery);
