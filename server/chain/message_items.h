/* What a message of the chain sets, as texts that can be compared: "product: SKU", "KIND: SKU" for each kind
 * of price, "dated KIND: SKU" for one that starts later, or the topic of a template, an asset or a promotion.
 * Those of a message for one store begin with "own ". A refusal is open until later messages have set the
 * same items. Safe on any thread. */
#pragma once

#include "server/chain/feeds.h"

/* The caller releases both arrays of texts. */
struct message_items {
    json_t *named;   /* All that the message names. It takes the place of earlier refusals of these. */
    json_t *refused; /* Empty if it was applied in full. */

    /* For telling whether a price has started. The zone is borrowed. */
    const char *time_zone;
    int64_t stored_at;
};

/* `import` is the answer of POST /imports if only some rows were refused; else NULL. */
struct message_items message_items_of(const struct feed_message *message, const char *time_zone,
                                      bool is_refused, const json_t *import);
