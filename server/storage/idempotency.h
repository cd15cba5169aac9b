/* The answers to requests that came with an Idempotency-Key, for jobs. Each author has keys of its own. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

struct idempotent_request {
    const char *author;
    const char *key;
    uint8_t body_digest[32]; /* SHA-256 */
};

/* The earlier answer for this key, as new JSON, or NULL. *same_body tells whether it was for this body. */
json_t *storage_earlier_answer(struct db *db, const struct idempotent_request *request, bool *same_body);

void storage_keep_answer(struct db *db, const struct idempotent_request *request, const json_t *answer,
                         int64_t now);

/* Deletes some of the answers given before `cutoff`. True if there may be more. */
bool storage_prune_answers(struct db *db, int64_t cutoff);
