#include "server/auth/accounts.h"

#include "server/base/clock.h"
#include "server/base/utf8.h"
#include "server/storage/audit.h"

#include <string.h>

enum {
    MIN_ROUNDS = 1000,     /* The least that RFC 8018 recommends. */
    MAX_ROUNDS = 10000000, /* Signing in would take about 20 s. */
};

bool password_rounds_flag(const struct flags *flags, unsigned *rounds, struct error *error)
{
    int64_t value = 0;
    bool ok = flags_int(flags, "password-rounds", MIN_ROUNDS, MAX_ROUNDS, &value, error);
    *rounds = (unsigned)value;
    return ok;
}

bool account_check_name(const char *name, struct error *error)
{
    size_t length = strlen(name);
    if (length == 0 || length > ACCOUNT_NAME_MAX || !utf8_is_valid(name, length))
        return FAIL(error, ERROR_INVALID, "name: must be 1 to %d bytes of UTF-8", ACCOUNT_NAME_MAX);
    /* A name is also a path segment, where clients would resolve "." and "..". */
    if (name[0] == ' ' || name[length - 1] == ' ' || strspn(name, ".") == length)
        return FAIL(error, ERROR_INVALID, "name: must not start or end with a space, or be only dots");
    /* Without a colon, no user can pass for "token:till" in a price's history. */
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        if (*c < ' ' || *c == 0x7F || *c == ':')
            return FAIL(error, ERROR_INVALID, "name: must not hold a colon or a control character");
    }
    return true;
}

bool password_check(const char *text, struct error *error)
{
    size_t characters = 0;
    for (const char *c = text; *c; c++)
        characters += (*c & 0xC0) != 0x80; /* Continuation bytes of UTF-8 do not count. */
    if (characters < PASSWORD_MIN_CHARACTERS)
        return FAIL(error, ERROR_INVALID, "password: must have at least %d characters",
                    PASSWORD_MIN_CHARACTERS);
    if (strlen(text) > PASSWORD_MAX_BYTES || !utf8_is_valid(text, strlen(text)))
        return FAIL(error, ERROR_INVALID, "password: must be at most %d bytes of UTF-8", PASSWORD_MAX_BYTES);
    return true;
}

void password_make(struct password *password, const char *text, unsigned rounds)
{
    password->rounds = rounds;
    crypto_random(password->salt, sizeof password->salt);
    crypto_pbkdf2_sha256(text, password->salt, sizeof password->salt, rounds, password->hash);
}

bool password_matches(const struct password *password, const char *text)
{
    uint8_t hash[SHA256_SIZE];
    crypto_pbkdf2_sha256(text, password->salt, sizeof password->salt, password->rounds, hash);
    return crypto_equal(hash, password->hash, sizeof hash);
}

json_t *account_add_user(struct db *db, const char *name, enum role role, const struct password *password,
                         struct error *error)
{
    if (!storage_add_user(db, name, role_name(role), password, clock_now())) {
        error_set(error, ERROR_CONFLICT, "name: there is already a user called \"%s\"", name);
        return NULL;
    }
    storage_audit(db, "user.added", name, "role %s", role_name(role));
    return storage_user(db, name);
}

static bool find_user(struct db *db, const char *name, struct account *user, struct error *error)
{
    return storage_find_user(db, name, user, NULL) ||
           FAIL(error, ERROR_NOT_FOUND, "name: there is no user called \"%.100s\"", name);
}

static bool check_not_last_admin(struct db *db, const struct account *user, struct error *error)
{
    return strcmp(user->role, role_name(ROLE_ADMIN)) != 0 || storage_count_admins(db) > 1 ||
           FAIL(error, ERROR_CONFLICT, "\"%s\" is the last administrator; make another one first",
                user->name);
}

json_t *account_change_user(struct db *db, const char *name, enum role role, const struct password *password,
                            const uint8_t *kept_session, struct error *error)
{
    struct account user;
    bool demotes = role != ROLE_NONE && role != ROLE_ADMIN;
    if (!find_user(db, name, &user, error) || (demotes && !check_not_last_admin(db, &user, error)))
        return NULL;
    if (role != ROLE_NONE && strcmp(user.role, role_name(role)) != 0) {
        storage_set_role(db, user.user, role_name(role));
        storage_audit(db, "user.role_changed", user.name, "from %s to %s", user.role, role_name(role));
    }
    if (password) {
        storage_set_password(db, user.user, password, kept_session);
        storage_audit(db, "user.password_changed", user.name, NULL);
    }
    return storage_user(db, name);
}

bool account_delete_user(struct db *db, const char *name, struct error *error)
{
    struct account user;
    if (!find_user(db, name, &user, error) || !check_not_last_admin(db, &user, error))
        return false;
    storage_delete_user(db, user.user);
    storage_audit(db, "user.deleted", user.name, "role %s", user.role);
    return true;
}

json_t *account_add_token(struct db *db, const char *name, enum role role, struct error *error)
{
    char secret[SECRET_TEXT_SIZE];
    uint8_t hash[SHA256_SIZE];
    secret_make(secret, hash);
    json_t *token = storage_add_token(db, name, role_name(role), hash, clock_now());
    if (!token) {
        error_set(error, ERROR_CONFLICT, "name: there is already a token called \"%s\"", name);
        return NULL;
    }
    json_object_set_new(token, "token", json_string(secret));
    storage_audit(db, "token.added", name, "role %s", role_name(role));
    return token;
}

bool account_revoke_token(struct db *db, int64_t id)
{
    struct account token;
    if (!storage_delete_token(db, id, &token))
        return false;
    storage_audit(db, "token.revoked", token.name, "role %s", token.role);
    return true;
}
