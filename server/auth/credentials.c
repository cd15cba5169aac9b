#include "server/auth/credentials.h"

#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/base/instant.h"

#include <string.h>

/* A token's last use is stored no more often than this, so that reading does not cost a write each time. */
#define TOKEN_USE_INTERVAL (10 * MINUTE_MS)

char *caller_name(char name[CALLER_NAME_SIZE], const struct account *account)
{
    snprintf(name, CALLER_NAME_SIZE, "%s%s", account->user ? "" : "token:", account->name);
    return name;
}

void secret_hash(const char *text, uint8_t hash[SHA256_SIZE])
{
    crypto_sha256(text, strlen(text), hash);
}

void secret_make(char text[SECRET_TEXT_SIZE], uint8_t hash[SHA256_SIZE])
{
    uint8_t random[24]; /* 192 bits cannot be guessed, so a fast hash without salt is enough. */
    char digits[2 * sizeof random + 1];
    crypto_random(random, sizeof random);
    /* The prefix lets people and scanners tell what a leaked secret is for. */
    snprintf(text, SECRET_TEXT_SIZE, "ink_%s", hex_encode(digits, random, sizeof random));
    secret_hash(text, hash);
}

struct credential_lookup {
    const struct caller *caller;
    struct account account;
    bool found;
};

static bool look_up(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct credential_lookup *lookup = context;
    const uint8_t *hash = lookup->caller->secret_hash;
    lookup->found = lookup->caller->by_cookie
                        ? storage_session_account(db, hash, clock_now(), &lookup->account)
                        : storage_token_account(db, hash, &lookup->account);
    return true;
}

bool caller_is_current(struct storage *storage, const struct caller *caller)
{
    struct credential_lookup lookup = {.caller = caller};
    return storage_read_now(storage, look_up, &lookup, NULL) && lookup.found;
}

static bool write_token_use(struct db *db, void *token, struct error *error)
{
    (void)error;
    storage_token_used(db, (intptr_t)token, clock_now());
    return true;
}

static void record_token_use(struct storage *storage, struct map *token_uses, int64_t token)
{
    int64_t now = clock_steady();
    int64_t *recorded = map_get(token_uses, &token, sizeof token);
    if (token == ADMIN_TOKEN_ID || (recorded && now - *recorded < TOKEN_USE_INTERVAL))
        return;
    free(map_put(token_uses, &token, sizeof token, xmemdup(&now, sizeof now)));
    storage_write(storage, write_token_use, NULL, (void *)(intptr_t)token);
}

/* The database is asked each time, so a token revoked by any means stops working at once. */
bool caller_identify(struct caller *caller, struct storage *storage, struct map *token_uses,
                     const char *secret, struct error *error)
{
    secret_hash(secret, caller->secret_hash);
    struct credential_lookup lookup = {.caller = caller};
    if (!storage_read_now(storage, look_up, &lookup, error))
        return false;
    if (!lookup.found)
        return true;
    const struct account *account = &lookup.account;
    caller->role = role_named(account->role);
    caller->user = account->user;
    caller_name(caller->name, account);
    if (!account->user)
        record_token_use(storage, token_uses, account->token);
    return true;
}
