/* Holds what the gateway says against the simulated glass. It renders each tag's wanted label by itself, from
 * the database, and knows nothing of delivery but its states and its events. The test fails with
 * "promise broken" unless all of these hold after every turn of the gateway's loop:
 *
 * 1. A tag that is `shown` has its wanted label on the glass.
 * 2. When an update is done, each tag that it covers shows that update's label or a later one.
 * 3. From then on, no earlier label comes back on those tags.
 * 4. An update whose price was withdrawn is `withdrawn`, and never done, if a till that followed it would
 *    charge more than the labels show. No other update is `withdrawn`, but one whose scheduled price was
 *    lowered after its start and before it was done. */
#pragma once

#include "tests/unit/walk/shop.h"

#include <stddef.h>
#include <stdint.h>

/* A stalled cable can deliver a status this late. */
#define LATE_STATUS_MS (LINK_SILENCE_S * SECOND_MS)

void checker_start(void);
void checker_stop(void);

/* Call one of these right after each write. `from` is the instant from which the write counts. */
void checker_product_written(int product, int64_t update, int64_t from);
void checker_price_scheduled(const struct shop_price *price); /* After the one above. */
void checker_price_withdrawn(const struct shop_price *price);
void checker_tag_linked(int tag, int product, int64_t update);
void checker_tag_redrawn(int tag, int64_t update);
void checker_tag_deleted(int tag);

/* Renders the labels that the passing of time has brought. Call it before each write, which may alter them.
 */
void checker_follow_time(void);

void checker_check(void);

/* Static text about a tag or an update that is still waiting; NULL when only prices for later are left. */
const char *checker_work_left(void);

/* How much has been checked since the start. */
struct checker_counts {
    size_t times_shown;    /* That a tag became `shown`. */
    size_t labels_done;    /* Pairs of an update and a tag that it covered. */
    size_t switches_alone; /* Refreshes of a tag to its next label while the gateway could not reach it. */
    size_t further_switches_alone; /* Those that followed another, with no contact in between. */
    size_t rises_withdrawn;
    size_t cuts_withdrawn; /* Withdrawn prices that were no rise. */
};

struct checker_counts checker_counts(void);
