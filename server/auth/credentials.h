/* Secrets (API tokens and session cookies), and the caller that a secret identifies. Only a secret's hash is
 * ever stored. All memory is the caller's. Safe on any thread, except for caller_identify(). */
#pragma once

#include "server/auth/role.h"
#include "server/base/map.h"
#include "server/crypto/crypto.h"
#include "server/storage/accounts.h"

enum {
    SECRET_TEXT_SIZE = 64, /* Room for "ink_", 48 hex digits and a NUL. */
    CALLER_NAME_SIZE = sizeof "token:" + ACCOUNT_NAME_MAX,
};

struct caller {
    enum role role; /* ROLE_NONE without valid credentials. */
    char name[CALLER_NAME_SIZE];
    int64_t user; /* The user's id; 0 for a token, and for a session that was opened with one. */
    bool by_cookie;
    uint8_t secret_hash[SHA256_SIZE]; /* Of the token or the cookie. */
};

/* Makes a new random secret, for a token or a session. */
void secret_make(char text[SECRET_TEXT_SIZE], uint8_t hash[SHA256_SIZE]);
void secret_hash(const char *text, uint8_t hash[SHA256_SIZE]);

/* A user's name, or "token:NAME". Returns `name`. */
char *caller_name(char name[CALLER_NAME_SIZE], const struct account *account);

/* Fills in `caller`, whose `by_cookie` says what kind of secret this is. An unknown secret leaves the role at
 * ROLE_NONE; only a database failure returns false. For the loop's thread.
 *
 * `token_uses` remembers when each token's use was last stored. Start it from {0}, and release it with
 * map_free(token_uses, free). */
bool caller_identify(struct caller *caller, struct storage *storage, struct map *token_uses,
                     const char *secret, struct error *error);

/* Whether the caller's token or session is still valid. */
bool caller_is_current(struct storage *storage, const struct caller *caller);
