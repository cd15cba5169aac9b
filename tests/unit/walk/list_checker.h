/* Holds the work list (docs/attention.md) against the simulated glass (glass.h) and against what the shop has
 * asked for (ledger.h). The price in force is the catalog's, by the gateway's clock. The test fails with
 * "promise broken" unless all of these hold after every turn of the gateway's loop:
 *
 * 1. A glass that has differed from the price in force for LIST_BOUND_MS of one run of the gateway is listed.
 *    For a tag that is unlinked or deleted, or whose product is deleted, any price differs.
 * 2. An item's `wanted` is the price in force. Its `shows` is a price that the glass has had since the tag
 *    was last confirmed, so it is exact if the glass has not changed since.
 * 3. A tag that is confirmed and right, or deleted for good, is not listed. None is `ahead` but by a restore.
 * 4. After a restore, a tag that has had a picture which is newer than the backup is given no other until its
 *    price is sent again, or it is linked, released or deleted. */
#pragma once

#include "tests/unit/walk/shop.h"

#define LIST_BOUND_MS (150 * SECOND_MS)

void list_checker_start(void);
void list_checker_stop(void);

/* Call the first right after a backup, and the second once the gateway has started from that backup. */
void list_checker_backed_up(void);
void list_checker_restored(void);

void list_checker_check(void);

/* Static text about a glass that is not right; NULL when all are. */
const char *list_checker_wrong_glass(void);

/* How much has been checked since the start. */
struct list_counts {
    size_t long_wrong;   /* Times that a glass was wrong for longer than the bound, */
    size_t old_prices;   /* and those of them in which it should have had no price. */
    size_t exact_shows;  /* Those in which only one `shows` would do. */
    size_t held_back;    /* Times that a glass was kept for that long from a restored database's price. */
    size_t cleared_tags; /* Deleted ones that lost their price. */
};

struct list_counts list_checker_counts(void);
