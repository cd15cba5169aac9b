/* Users, API tokens and sessions, for jobs. Names compare without regard to ASCII case. The JSON returned is
 * the caller's, is in the API's form, and holds no secret. */
#pragma once

#include "server/crypto/crypto.h"
#include "server/storage/storage.h"

enum {
    ACCOUNT_NAME_MAX = 64, /* Bytes. */
    ADMIN_TOKEN_ID = 0,    /* The token in the file admin.token. */
};

/* A PBKDF2-HMAC-SHA256 hash and its parameters. */
struct password {
    uint8_t salt[16];
    unsigned rounds;
    uint8_t hash[SHA256_SIZE];
};

/* Who is signed in: a user or, when `user` is 0, a token. */
struct account {
    int64_t user;
    int64_t token;
    char name[ACCOUNT_NAME_MAX + 1];
    char role[8];
};

bool storage_has_users(struct db *db);
int64_t storage_count_admins(struct db *db);

/* False when the name is taken. */
bool storage_add_user(struct db *db, const char *name, const char *role, const struct password *password,
                      int64_t now);

/* False when there is no such user. */
bool storage_find_user(struct db *db, const char *name, struct account *account, struct password *password);

void storage_set_role(struct db *db, int64_t user, const char *role);

/* Also ends the user's sessions, except the one whose hash is `kept_session`, which may be NULL. */
void storage_set_password(struct db *db, int64_t user, const struct password *password,
                          const uint8_t *kept_session);
void storage_delete_user(struct db *db, int64_t user);
json_t *storage_user(struct db *db, const char *name);
json_t *storage_users(struct db *db, const char *after, const char *q, int limit, int64_t *total);

/* NULL when the name is taken. */
json_t *storage_add_token(struct db *db, const char *name, const char *role, const uint8_t hash[SHA256_SIZE],
                          int64_t now);

/* False when there is no such token; else `deleted` says what it was. */
bool storage_delete_token(struct db *db, int64_t id, struct account *deleted);
json_t *storage_tokens(struct db *db, int64_t after, const char *q, int limit, int64_t *total);
bool storage_token_account(struct db *db, const uint8_t hash[SHA256_SIZE], struct account *account);
void storage_token_used(struct db *db, int64_t id, int64_t now);

/* Writes nothing when the hash is the one stored; else the old token's sessions end. */
void storage_set_admin_token(struct db *db, const uint8_t hash[SHA256_SIZE], int64_t now);

void storage_add_session(struct db *db, const uint8_t hash[SHA256_SIZE], const struct account *account,
                         int64_t expires_at);
bool storage_session_account(struct db *db, const uint8_t hash[SHA256_SIZE], int64_t now,
                             struct account *account);
void storage_delete_session(struct db *db, const uint8_t hash[SHA256_SIZE]);
void storage_prune_sessions(struct db *db, int64_t now);
