/* Makes a webhook's calls, signed as the Standard Webhooks specification says. Safe on any thread once
 * libcurl is initialised. All memory is the caller's. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>
#include <stdatomic.h>
#include <stdint.h>

enum {
    WEBHOOK_BATCH = 200,     /* Calls. It bounds memory, and how many a crash makes us repeat. */
    WEBHOOK_SECRET_SIZE = 64 /* Room for "whsec_", a key in base64 and a NUL. */
};

void webhook_make_secret(char secret[WEBHOOK_SECRET_SIZE]);
/* Checks only the form; fails with ERROR_INVALID. */
bool webhook_check_url(const char *url, struct error *error);

struct webhook_outcome {
    size_t answered; /* How many calls, from the first, the receiver has either taken or refused. */
    bool is_refused[WEBHOOK_BATCH];
    bool must_pause;      /* The receiver is failing, or has refused a call again. */
    struct error failure; /* The last one; ERROR_NONE if there was none. */
};

/* Blocks while it sends the calls of one entry of storage_waiting_calls(), in order, until it must pause or
 * `give_up` is set. */
void webhook_send(const json_t *webhook, const atomic_bool *give_up, struct webhook_outcome *outcome);
