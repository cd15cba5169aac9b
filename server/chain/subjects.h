/* The names of the chain's streams and subjects, and the API route for each subject (docs/chain.md). A topic
 * is a subject without its chain or store prefix, such as "prices". Safe on any thread. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/base/instant.h"

#define HEAD_OFFICE "head office" /* The author of the changes that messages make. */

#define PRICES_STREAM "INKRAIL"
#define STATUS_STREAM "INKRAIL_STATUS"

#define CHAIN_PREFIX "inkrail.chain."
#define STORE_PREFIX "inkrail.store."
#define STATUS_PREFIX "inkrail.status."

#define PROMOTION_TOPIC "promotions."

#define CURRENCY_HEADER "Inkrail-Currency"

#define REPORT_EVERY_MS 60000 /* A store reports this often even if nothing changes, as a sign of life. */

#define CLOCK_TOLERANCE (5 * MINUTE_MS) /* Of two clocks that differ by more, one is wrong. */

#define STORE_ID_MAX 64

/* Checks that a store's id can be part of a subject and of a consumer's name. Fails with ERROR_USAGE. */
bool subjects_check_store(const char *store, struct error *error);

/* The subject `topic` of a store, or of the whole chain for NULL. The caller frees it. */
char *subjects_make(const char *store, const char *topic);

/* The name of a store's consumer of its own subjects, or of the chain's. The caller frees it. */
char *subjects_consumer(const char *store, bool own);

/* What follows the prefix of that store or of the chain; NULL for a subject outside it. */
const char *subjects_topic(const char *subject, const char *store);

/* The KEY of the topic promotions.KEY, or NULL for any other. */
const char *subjects_promotion_key(const char *topic);

/* Gives the API's method and appends its path; NULL for a topic that has none. `currency` may be NULL. */
const char *subjects_route(const char *topic, bool for_whole_chain, const char *currency, bool has_body,
                           struct buffer *path);
