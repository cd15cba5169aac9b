#include "server/storage/accounts.h"

#include "server/storage/audit.h"
#include "server/storage/db.h"

#include <stdio.h>

#define USER_FIELDS "name, role, created_at AS \"created_at:instant\""
#define TOKEN_FIELDS "id, " USER_FIELDS ", last_used_at AS \"last_used_at:instant\""
#define NAME_MATCHES "(?1 IS NULL OR instr(lower(name), lower(?1)))"

static struct db_value db_hash(const uint8_t *hash)
{
    return db_blob(hash, SHA256_SIZE);
}

/* From the columns user, token, name and role. */
static bool read_account(struct row *row, struct account *account)
{
    if (!row)
        return false;
    account->user = row_int(row, 0);
    account->token = row_int(row, 1);
    snprintf(account->name, sizeof account->name, "%s", row_text(row, 2));
    snprintf(account->role, sizeof account->role, "%s", row_text(row, 3));
    return true;
}

bool storage_has_users(struct db *db)
{
    return db_number(db, "SELECT EXISTS (SELECT 1 FROM users)");
}

int64_t storage_count_admins(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM users WHERE role = 'admin'");
}

bool storage_add_user(struct db *db, const char *name, const char *role, const struct password *password,
                      int64_t now)
{
    return db_run(db,
                  "INSERT INTO users (name, role, salt, rounds, hash, created_at) VALUES (?, ?, ?, ?, ?, ?)"
                  " ON CONFLICT DO NOTHING",
                  db_text(name), db_text(role), db_blob(password->salt, sizeof password->salt),
                  db_int(password->rounds), db_hash(password->hash), db_int(now));
}

bool storage_find_user(struct db *db, const char *name, struct account *account, struct password *password)
{
    struct row *row =
        db_one(db, "SELECT id, 0, name, role, salt, rounds, hash FROM users WHERE name = ?", db_text(name));
    if (row && password) {
        row_copy(row, 4, password->salt, sizeof password->salt);
        password->rounds = (unsigned)row_int(row, 5);
        row_copy(row, 6, password->hash, sizeof password->hash);
    }
    return read_account(row, account);
}

void storage_set_role(struct db *db, int64_t user, const char *role)
{
    db_run(db, "UPDATE users SET role = ? WHERE id = ?", db_text(role), db_int(user));
}

void storage_set_password(struct db *db, int64_t user, const struct password *password,
                          const uint8_t *kept_session)
{
    db_run(db, "UPDATE users SET salt = ?, rounds = ?, hash = ? WHERE id = ?",
           db_blob(password->salt, sizeof password->salt), db_int(password->rounds), db_hash(password->hash),
           db_int(user));
    db_run(db, "DELETE FROM sessions WHERE user_id = ? AND hash IS NOT ?", db_int(user),
           db_hash(kept_session));
}

void storage_delete_user(struct db *db, int64_t user)
{
    db_run(db, "DELETE FROM users WHERE id = ?", db_int(user));
}

json_t *storage_user(struct db *db, const char *name)
{
    struct row *row = db_one(db, "SELECT " USER_FIELDS " FROM users WHERE name = ?", db_text(name));
    return row ? row_json(row) : NULL;
}

json_t *storage_users(struct db *db, const char *after, const char *q, int limit, int64_t *total)
{
    *total = db_number(db, "SELECT count(*) FROM users WHERE " NAME_MATCHES, db_text(q));
    return rows_json(db_query(
        db, "SELECT " USER_FIELDS " FROM users WHERE " NAME_MATCHES " AND name > ?2 ORDER BY name LIMIT ?3",
        db_text(q), db_text(after ? after : ""), db_int(limit)));
}

json_t *storage_add_token(struct db *db, const char *name, const char *role, const uint8_t hash[SHA256_SIZE],
                          int64_t now)
{
    struct row *row = db_one(db,
                             "INSERT INTO tokens (name, role, hash, created_at) VALUES (?, ?, ?, ?)"
                             " ON CONFLICT DO NOTHING RETURNING " TOKEN_FIELDS,
                             db_text(name), db_text(role), db_hash(hash), db_int(now));
    return row ? row_json(row) : NULL;
}

bool storage_delete_token(struct db *db, int64_t id, struct account *deleted)
{
    return id != ADMIN_TOKEN_ID &&
           read_account(db_one(db, "DELETE FROM tokens WHERE id = ? RETURNING 0, id, name, role", db_int(id)),
                        deleted);
}

json_t *storage_tokens(struct db *db, int64_t after, const char *q, int limit, int64_t *total)
{
    *total = db_number(db, "SELECT count(*) FROM tokens WHERE id > 0 AND " NAME_MATCHES, db_text(q));
    return rows_json(db_query(db,
                              "SELECT " TOKEN_FIELDS " FROM tokens WHERE " NAME_MATCHES
                              " AND id > max(?2, 0) ORDER BY id LIMIT ?3",
                              db_text(q), db_int(after), db_int(limit)));
}

bool storage_token_account(struct db *db, const uint8_t hash[SHA256_SIZE], struct account *account)
{
    return read_account(db_one(db, "SELECT 0, id, name, role FROM tokens WHERE hash = ?", db_hash(hash)),
                        account);
}

void storage_token_used(struct db *db, int64_t id, int64_t now)
{
    db_run(db, "UPDATE tokens SET last_used_at = ? WHERE id = ?", db_int(now), db_int(id));
}

void storage_set_admin_token(struct db *db, const uint8_t hash[SHA256_SIZE], int64_t now)
{
    if (db_number(db, "SELECT 1 FROM tokens WHERE id = 0 AND hash = ?", db_hash(hash)))
        return;
    if (db_run(db, "DELETE FROM tokens WHERE id = 0 OR hash = ?", db_hash(hash)))
        storage_audit(db, "token.replaced", "admin.token", NULL);
    db_run(db, "INSERT INTO tokens (id, name, role, hash, created_at) VALUES (0, 'admin', 'admin', ?, ?)",
           db_hash(hash), db_int(now));
}

void storage_add_session(struct db *db, const uint8_t hash[SHA256_SIZE], const struct account *account,
                         int64_t expires_at)
{
    db_run(db, "INSERT INTO sessions (hash, user_id, token_id, expires_at) VALUES (?, ?, ?, ?)",
           db_hash(hash), db_int_if(account->user, account->user), db_int_if(!account->user, account->token),
           db_int(expires_at));
}

bool storage_session_account(struct db *db, const uint8_t hash[SHA256_SIZE], int64_t now,
                             struct account *account)
{
    struct row *row = db_one(db,
                             "SELECT user_id, token_id, coalesce(users.name, tokens.name),"
                             " coalesce(users.role, tokens.role) FROM sessions"
                             " LEFT JOIN users ON users.id = user_id LEFT JOIN tokens ON tokens.id = token_id"
                             " WHERE sessions.hash = ? AND expires_at > ?",
                             db_hash(hash), db_int(now));
    return read_account(row, account);
}

void storage_delete_session(struct db *db, const uint8_t hash[SHA256_SIZE])
{
    db_run(db, "DELETE FROM sessions WHERE hash = ?", db_hash(hash));
}

void storage_prune_sessions(struct db *db, int64_t now)
{
    db_run(db, "DELETE FROM sessions WHERE expires_at <= ?", db_int(now));
}
