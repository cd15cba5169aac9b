/* Makes a webhook's calls, signed as the Standard Webhooks specification says. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>
#include <stdatomic.h>
#include <stdint.h>

enum {
    WEBHOOK_SECRET_SIZE = 64
};

void webhook_make_secret(char secret[WEBHOOK_SECRET_SIZE]);
bool webhook_check_url(const char *url, struct error *error);

struct webhook_outcome {
    int64_t last_delivered; /* The id of a call, or 0. */
    int64_t rejected;       /* The call that got a 4xx, or 0. */
    struct error failure;   /* ERROR_NONE unless a call failed. */
};

/* Blocks while it sends the calls of one entry of storage_waiting_calls(), in order, until one fails or
 * `give_up` is set. */
void webhook_send(const json_t *webhook, const atomic_bool *give_up, struct webhook_outcome *outcome);
