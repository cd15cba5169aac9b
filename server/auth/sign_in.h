/* Hashes and verifies passwords for the running gateway, and limits wrong guesses. Hashing is slow by design,
 * so it runs in the worker pool, one password at a time. Call these from the loop's thread. */
#pragma once

#include "server/auth/accounts.h"

struct sign_in;

/* `rounds` of PBKDF2 are used for new passwords. There is nothing to stop: destroy it once the loop has
 * nothing left to run. */
NEVER_NULL struct sign_in *sign_in_start(uv_loop_t *loop, struct storage *storage, unsigned rounds);
void sign_in_destroy(struct sign_in *sign_in);

/* Called exactly once, on the loop, and for a refusal perhaps before the call returns. `error` is NULL on
 * success. With ERROR_RATE_LIMITED, `retry_seconds` says how long to wait; else it is 0. */
typedef void (*sign_in_done)(void *context, const struct error *error, int64_t retry_seconds);

/* Hashes `text` into `password`. Both must last until `done`. */
void sign_in_hash(struct sign_in *sign_in, const char *text, struct password *password, sign_in_done done,
                  void *context);

/* The user that was found, and the stored password that the text matched. */
struct verified {
    struct account account;
    struct password password;
};

struct sign_in_attempt {
    const char *client; /* The address that wrong guesses count against. */
    const char *name;
    const char *text;
    const struct error *refusal; /* What `done` gets for a wrong name or password. */
};

/* Succeeds only if the text is that user's password. `verified`, and all that `attempt` points to, must last
 * until `done`. */
void sign_in_verify(struct sign_in *sign_in, struct sign_in_attempt attempt, struct verified *verified,
                    sign_in_done done, void *context);
