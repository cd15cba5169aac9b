/* What a tag's first status after the gateway's start says about the time, and what several such tags prove
 * together. These are pure functions.
 *
 * A time is given as an offset: an instant less the steady clock at that instant. Unlike an instant, an
 * offset does not change as time passes. */
#pragma once

#include "server/delivery/tag.h"

#define NO_EARLIEST INT64_MIN
#define NO_LATEST INT64_MAX

struct clock_witness {
    uint64_t tag_id;
    int64_t earliest; /* The limits of the true time by this tag, with its drift allowed for. */
    int64_t latest;
    int64_t switch_offset; /* If its last switch was made just as it was heard; or NO_EARLIEST. */
    int64_t switch_drift;  /* How early it may have made that. */
};

/* For which instants the tag's current and first staged pictures were staged; 0 where none is on record. */
struct recorded_switches {
    int64_t current;
    int64_t staged;
};

/* For a tag whose report is still the one that an earlier run of the gateway saved. */
struct clock_witness clock_witness_of(const struct tag *tag, struct recorded_switches switches);

/* Whether it says that a clock with this offset is behind. */
bool clock_witness_disputes(const struct clock_witness *witness, int64_t offset);

/* Whether so many have given both limits that further witnesses need not be waited for. */
bool clock_witnesses_suffice(const struct clock_witness *witnesses, size_t count);

struct proven_time {
    int64_t offset; /* NO_EARLIEST when the clock is not proved to be behind. */
    uint64_t tag_id;
};

/* The latest time beyond `offset` that more witnesses support than contradict. A switch that was made needs
 * no second witness; an uptime does. */
struct proven_time clock_witnesses_prove(const struct clock_witness *witnesses, size_t count, int64_t offset);
