/* Promotions: named, dated sets of offers that are made, moved and withdrawn as one (docs/pricing.md). Their
 * prices are ordinary entries of each product's book, which carry the promotion's id.
 *
 * Each write returns the API's answer as new JSON, or NULL with an error, and the job must then fail. In a
 * dry run the answer also has "changes". */
#pragma once

#include "server/catalog/write.h"
#include "server/storage/promotions.h"

/* The body of POST /promotions, or with an `id` that of PATCH /promotions/{id}. */
json_t *promotion_write(struct catalog_write *write, int64_t id, const json_t *body, struct error *error);

json_t *promotion_withdraw(struct catalog_write *write, int64_t id, struct error *error);

/* The body of PUT /promotions/keys/{key}: all that the promotion is to be, whether or not it exists. It is
 * for many stores, so products that this one lacks are left out, and the answer lists them as "missing". */
json_t *promotion_put(struct catalog_write *write, const char *key, const json_t *body, struct error *error);

/* Succeeds if there is none, so that it can be repeated. */
json_t *promotion_withdraw_key(struct catalog_write *write, const char *key, struct error *error);

/* A key can be one part of a NATS subject. */
bool promotion_check_key(const char *key, struct error *error);

/* New JSON, without the items. */
json_t *promotion_json(const struct promotion *promotion, int64_t now);

/* Sets ERROR_NOT_FOUND for this id, and returns false. */
bool promotion_fail_unknown(int64_t id, struct error *error);
