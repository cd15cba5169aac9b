/* Who is calling: bearer tokens, session cookies, and the guard against requests from other sites. */
#pragma once

#include "server/api/api.h"
#include "server/crypto/crypto.h"
#include "server/storage/accounts.h"

#define SESSION_COOKIE "inkrail_session"

enum {
    SECRET_TEXT_SIZE = 64,
    CALLER_NAME_SIZE = sizeof "token:" + ACCOUNT_NAME_MAX,
};

struct caller {
    enum role role; /* ROLE_NONE without valid credentials. */
    char name[CALLER_NAME_SIZE];
    int64_t user; /* 0 when a token stands behind the call. */
    bool by_cookie;
    uint8_t secret_hash[SHA256_SIZE]; /* Of the token or the cookie. */
};

const char *role_name(enum role role);
bool role_flag(const struct flags *flags, enum role *role, struct error *error);
bool role_field(const json_t *object, enum field_need need, enum role *role, struct error *error);

/* A user's name, or "token:NAME". Returns `name`. */
char *caller_name(char name[CALLER_NAME_SIZE], const struct identity *identity);

/* Makes a token or a session's secret. Only its hash is ever stored. */
void secret_make(char text[SECRET_TEXT_SIZE], uint8_t hash[SHA256_SIZE]);
void secret_hash(const char *text, uint8_t hash[SHA256_SIZE]);

/* Fills in the request's caller. Fails on a write from another site, and on missing or wrong credentials
 * when they are `needed`. */
bool caller_check(struct api_request *request, bool needed, struct error *error);

/* Whether the credentials that the caller came with are still good. */
bool caller_is_current(struct gateway *gateway, const struct caller *caller);
