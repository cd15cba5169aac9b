#include "server/api/caller.h"

#include "server/api/request.h"
#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/base/instant.h"

#include <string.h>

#define TOKEN_USE_INTERVAL (10 * MINUTE_MS)

static const char *const role_names[] = {"none", "viewer", "pricer", "admin", NULL};

const char *role_name(enum role role)
{
    return role_names[role];
}

static enum role role_named(const char *name)
{
    enum role role = ROLE_ADMIN;
    while (role > ROLE_NONE && strcmp(role_names[role], name) != 0)
        role--;
    return role;
}

bool role_flag(const struct flags *flags, enum role *role, struct error *error)
{
    const char *name = flags_text(flags, "role");
    *role = name ? role_named(name) : ROLE_NONE;
    return *role != ROLE_NONE || FAIL(error, ERROR_USAGE, "--role: must be viewer, pricer or admin");
}

bool role_field(const json_t *object, enum field_need need, enum role *role, struct error *error)
{
    int index = -1;
    if (!field_choice(object, "role", need, role_names + ROLE_VIEWER, &index, error))
        return false;
    if (index >= 0)
        *role = ROLE_VIEWER + index;
    return true;
}

char *caller_name(char name[CALLER_NAME_SIZE], const struct identity *identity)
{
    snprintf(name, CALLER_NAME_SIZE, "%s%s", identity->user ? "" : "token:", identity->name);
    return name;
}

void secret_hash(const char *text, uint8_t hash[SHA256_SIZE])
{
    crypto_sha256(text, strlen(text), hash);
}

void secret_make(char text[SECRET_TEXT_SIZE], uint8_t hash[SHA256_SIZE])
{
    /* The prefix lets people and scanners tell what a leaked secret is for. */
    uint8_t random[24];
    char digits[2 * sizeof random + 1];
    crypto_random(random, sizeof random);
    snprintf(text, SECRET_TEXT_SIZE, "ink_%s", hex_encode(digits, random, sizeof random));
    secret_hash(text, hash);
}

struct lookup {
    const struct caller *caller;
    struct identity identity;
    bool found;
};

static bool look_up(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct lookup *lookup = context;
    const uint8_t *hash = lookup->caller->secret_hash;
    lookup->found = lookup->caller->by_cookie
                        ? storage_session_identity(db, hash, clock_now(), &lookup->identity)
                        : storage_token_identity(db, hash, &lookup->identity);
    return true;
}

bool caller_is_current(struct gateway *gateway, const struct caller *caller)
{
    struct lookup lookup = {.caller = caller};
    return storage_read_now(gateway->storage, look_up, &lookup, NULL) && lookup.found;
}

static bool write_token_use(struct db *db, void *token, struct error *error)
{
    (void)error;
    storage_token_used(db, (intptr_t)token, clock_now());
    return true;
}

static void record_token_use(struct gateway *gateway, int64_t token)
{
    int64_t now = clock_steady();
    int64_t *recorded = map_get(&gateway->api->token_uses, &token, sizeof token);
    if (token == ADMIN_TOKEN_ID || (recorded && now - *recorded < TOKEN_USE_INTERVAL))
        return;
    free(map_put(&gateway->api->token_uses, &token, sizeof token, xmemdup(&now, sizeof now)));
    storage_write(gateway->storage, write_token_use, NULL, (void *)(intptr_t)token);
}

/* The database is asked each time, so a token revoked by any means stops working at once. */
static bool identify(struct api_request *request, const char *secret, struct error *error)
{
    struct caller *caller = &request->caller;
    secret_hash(secret, caller->secret_hash);
    struct lookup lookup = {.caller = caller};
    if (!storage_read_now(request->gateway->storage, look_up, &lookup, error))
        return false;
    if (!lookup.found)
        return true;
    const struct identity *identity = &lookup.identity;
    caller->role = role_named(identity->role);
    caller->user = identity->user;
    caller_name(caller->name, identity);
    if (!identity->user)
        record_token_use(request->gateway, identity->token);
    return true;
}

static const char *bearer_token(const char *authorization)
{
    if (!authorization || strncasecmp(authorization, "Bearer ", 7) != 0)
        return NULL;
    return authorization + 7 + strspn(authorization + 7, " ");
}

/* Another site can make a browser send our cookie, but not a header of its choosing, since we never agree to
 * a CORS preflight. Browsers put Origin on every write, which covers signing in, before there is a cookie. */
static bool may_be_forged(const struct api_request *request)
{
    const char *method = http_method(request->exchange);
    bool writes = strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0;
    return writes && (request->caller.by_cookie || api_header(request, "Origin")) &&
           !api_header(request, "X-Requested-With");
}

bool caller_check(struct api_request *request, bool needed, struct error *error)
{
    const char *token = bearer_token(api_header(request, "Authorization"));
    const char *cookie = token ? NULL : http_cookie(request->exchange, SESSION_COOKIE);
    request->caller.by_cookie = cookie;
    if ((token || cookie) && !identify(request, token ? token : cookie, error))
        return false;
    if (needed && request->caller.role == ROLE_NONE)
        return FAIL(error, ERROR_UNAUTHORIZED, "%s",
                    token    ? "Authorization: this token is unknown or was revoked"
                    : cookie ? "your session has ended; sign in again"
                             : "Authorization: send the header \"Authorization: Bearer TOKEN\", or sign in");
    if (!token && may_be_forged(request))
        return FAIL(error, ERROR_FORBIDDEN, "X-Requested-With: a write from a browser needs this header");
    return true;
}
