/* Signing in and out, and making the first administrator. */
#include "server/api/request.h"
#include "server/api/routes/password_api.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"

#include <inttypes.h>
#include <string.h>

/* Staff sign in rarely, and a forgotten phone does not stay signed in for ever. */
#define SESSION_LIFETIME (14 * DAY_MS)

enum {
    SIGN_IN_BODY_LIMIT = 4096, /* Small, since these routes need no credentials. */
    TOKEN_MAX_BYTES = 1024,    /* As long as the admin token's file may be. */
};

static const struct error wrong_password = {.kind = ERROR_UNAUTHORIZED,
                                            .message = "the name or the password is wrong"};

struct attempt {
    const char *name, *password, *token;
    struct verified verified;
    char secret[SECRET_TEXT_SIZE];
};

static struct attempt *attempt_of(struct api_request *request)
{
    return api_state(request, sizeof(struct attempt));
}

static json_t *session_json(struct db *db, const char *name, const char *role)
{
    json_t *user = name ? json_pack("{s:s, s:s}", "name", name, "role", role) : json_null();
    return json_pack("{s:o, s:b}", "user", user, "setup_needed", !storage_has_users(db));
}

static json_t *get_session(struct api_request *request, struct db *db, struct error *error)
{
    (void)error;
    enum role role = api_role(request);
    return session_json(db, role == ROLE_NONE ? NULL : api_author(request)->name, role_name(role));
}

/* X-Forwarded-Proto is believed from anyone, not only from a trusted proxy: it can only add Secure, and
 * only to the sender's own cookie. */
static void set_cookie(struct api_request *request, const char *secret, int64_t lifetime)
{
    const char *forwarded = api_header(request, "X-Forwarded-Proto");
    bool secure = (request->exchange && http_is_secure(request->exchange)) ||
                  (forwarded && strcasecmp(forwarded, "https") == 0);
    char *cookie = xasprintf(SESSION_COOKIE "=%s; Path=/; Max-Age=%" PRId64 "; HttpOnly; SameSite=Strict%s",
                             secret, lifetime / SECOND_MS, secure ? "; Secure" : "");
    api_set_header(request, "Set-Cookie", cookie);
    free(cookie);
}

static void end_current_session(struct api_request *request, struct db *db)
{
    if (request->caller.by_cookie)
        storage_delete_session(db, request->caller.secret_hash);
}

static json_t *open_session(struct api_request *request, struct db *db)
{
    struct attempt *attempt = attempt_of(request);
    const struct account *account = &attempt->verified.account;
    uint8_t hash[SHA256_SIZE];
    secret_make(attempt->secret, hash);
    end_current_session(request, db);
    storage_add_session(db, hash, account, clock_now() + SESSION_LIFETIME);
    char name[CALLER_NAME_SIZE];
    return session_json(db, caller_name(name, account), account->role);
}

static void on_opened(struct api_request *request, json_t *answer)
{
    set_cookie(request, attempt_of(request)->secret, SESSION_LIFETIME);
    log_info("signed in", "name=%s",
             json_string_value(json_object_get(json_object_get(answer, "user"), "name")));
}

static bool find_token(struct db *db, void *context, struct error *error)
{
    struct attempt *attempt = context;
    uint8_t hash[SHA256_SIZE];
    secret_hash(attempt->token, hash);
    return storage_token_account(db, hash, &attempt->verified.account) ||
           FAIL(error, ERROR_UNAUTHORIZED, "token: is unknown or was revoked");
}

static json_t *open_by_token(struct api_request *request, struct db *db, struct error *error)
{
    return find_token(db, attempt_of(request), error) ? open_session(request, db) : NULL;
}

static json_t *open_by_password(struct api_request *request, struct db *db, struct error *error)
{
    /* The password may have been changed, or the user deleted, while it was being checked. */
    struct attempt *attempt = attempt_of(request);
    struct password current;
    if (storage_find_user(db, attempt->name, &attempt->verified.account, &current) &&
        crypto_equal(current.hash, attempt->verified.password.hash, sizeof current.hash))
        return open_session(request, db);
    *error = wrong_password;
    return NULL;
}

static void on_verified(struct api_request *request)
{
    api_write(request, 200, open_by_password, on_opened);
}

static bool parse_name_and_password(const json_t *body, struct attempt *attempt, struct error *error)
{
    return field_text(body, "name", FIELD_REQUIRED, ACCOUNT_NAME_MAX, &attempt->name, error) &&
           field_text(body, "password", FIELD_REQUIRED, PASSWORD_MAX_BYTES, &attempt->password, error);
}

static bool parse_token(const json_t *body, struct attempt *attempt, struct error *error)
{
    return fields_known(body, FIELD_NAMES("name", "password", "token"), error) &&
           field_text(body, "token", FIELD_OPTIONAL, TOKEN_MAX_BYTES, &attempt->token, error);
}

static void post_session(struct api_request *request)
{
    struct attempt *attempt = attempt_of(request);
    struct error error;
    bool ok = parse_token(api_json(request), attempt, &error) &&
              (attempt->token ? storage_read_now(api_context(request)->storage, find_token, attempt, &error)
                              : parse_name_and_password(api_json(request), attempt, &error));
    if (!ok)
        api_fail(request, &error);
    else if (attempt->token)
        api_write(request, 200, open_by_token, on_opened);
    else
        api_verify_password(request, attempt->name, attempt->password, &attempt->verified, &wrong_password,
                            on_verified);
}

static json_t *close_session(struct api_request *request, struct db *db, struct error *error)
{
    (void)error;
    end_current_session(request, db);
    return json_null();
}

static void on_closed(struct api_request *request, json_t *answer)
{
    (void)answer;
    set_cookie(request, "", 0);
    events_publish(api_context(request)->events, "sessions.changed", json_object());
}

static void delete_session(struct api_request *request)
{
    if (request->caller.by_cookie && api_role(request) != ROLE_NONE) {
        api_write(request, 204, close_session, on_closed);
    } else {
        set_cookie(request, "", 0);
        api_reply(request, 204, NULL);
    }
}

static bool check_no_users(struct db *db, struct error *error)
{
    return !storage_has_users(db) ||
           FAIL(error, ERROR_CONFLICT,
                "the first administrator exists already; sign in, or use `inkrail user`");
}

/* Needs the role admin, from a token in the body or from the request's own credentials. */
static bool may_set_up(struct db *db, void *context, struct error *error)
{
    struct attempt *attempt = attempt_of(context);
    if (attempt->token && !find_token(db, attempt, error))
        return false;
    const char *role = attempt->token ? attempt->verified.account.role : role_name(api_role(context));
    if (strcmp(role, role_name(ROLE_ADMIN)) != 0)
        return FAIL(error, ERROR_UNAUTHORIZED,
                    "token: give the admin token, which is in the file admin.token");
    return check_no_users(db, error);
}

static json_t *add_first_user(struct api_request *request, struct db *db, struct error *error)
{
    struct attempt *attempt = attempt_of(request);
    if (!check_no_users(db, error))
        return NULL;
    json_decref(account_add_user(db, attempt->name, ROLE_ADMIN, &attempt->verified.password, error));
    storage_find_user(db, attempt->name, &attempt->verified.account, NULL);
    storage_emit(db, "users.changed", json_object());
    return open_session(request, db);
}

static void on_hashed(struct api_request *request)
{
    /* So that the audit trail names the token in the body. */
    if (attempt_of(request)->token)
        caller_name(request->caller.name, &attempt_of(request)->verified.account);
    api_write(request, 201, add_first_user, on_opened);
}

static void post_setup(struct api_request *request)
{
    struct attempt *attempt = attempt_of(request);
    struct error error;
    if (parse_token(api_json(request), attempt, &error) &&
        storage_read_now(api_context(request)->storage, may_set_up, request, &error) &&
        parse_name_and_password(api_json(request), attempt, &error) &&
        account_check_name(attempt->name, &error) && password_check(attempt->password, &error))
        api_hash_password(request, attempt->password, &attempt->verified.password, on_hashed);
    else
        api_fail(request, &error);
}

const struct api_route session_routes[] = {
    {"GET", "/session", ROLE_NONE, .read = get_session},
    {"POST", "/session", ROLE_NONE, .handle = post_session, .body = BODY_JSON,
     .body_limit = SIGN_IN_BODY_LIMIT},
    {"DELETE", "/session", ROLE_NONE, .handle = delete_session},
    {"POST", "/setup", ROLE_NONE, .handle = post_setup, .body = BODY_JSON, .body_limit = SIGN_IN_BODY_LIMIT},
    {0},
};
