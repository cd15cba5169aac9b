/* What a message of the chain sets, as texts that can be compared: "price SKU", "product SKU", or the topic
 * of a template, an asset or a promotion. A refusal is open until later messages have set the same items.
 * Safe on any thread. */
#pragma once

#include "server/chain/feeds.h"

/* Each is an array of texts. The caller releases both. */
struct message_items {
    json_t *named;   /* All that the message names. It takes the place of earlier refusals of these. */
    json_t *refused; /* Empty if it was applied in full. */
};

/* `import` is the answer of POST /imports if only some rows were refused; else NULL. */
struct message_items message_items_of(const struct feed_message *message, bool is_refused,
                                      const json_t *import);
