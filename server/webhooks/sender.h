/* Makes a webhook's calls, signed as the Standard Webhooks specification says. Safe on any thread once
 * libcurl is initialised. All memory is the caller's. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>
#include <stdatomic.h>
#include <stdint.h>

enum {
    WEBHOOK_SECRET_SIZE = 64 /* Room for "whsec_", a key in base64 and a NUL. */
};

void webhook_make_secret(char secret[WEBHOOK_SECRET_SIZE]);
/* Checks only the form; fails with ERROR_INVALID. */
bool webhook_check_url(const char *url, struct error *error);

struct webhook_outcome {
    int64_t last_delivered; /* The id of the last call that got a 2xx, or 0. */
    int64_t rejected;       /* The id of the call that got a 4xx, or 0. */
    struct error failure;   /* ERROR_NONE unless a call failed. */
};

/* Blocks while it sends the calls of one entry of storage_waiting_calls(), in order, until one fails or
 * `give_up` is set. */
void webhook_send(const json_t *webhook, const atomic_bool *give_up, struct webhook_outcome *outcome);
