/* The rules for users and tokens, shared by their routes and their commands. Safe on any thread; those
 * that take a `db` belong in a write job, and add to the audit trail. Returned JSON is a new reference, or
 * NULL with an error. */
#pragma once

#include "server/auth/credentials.h"

enum {
    PASSWORD_MIN_CHARACTERS = 8, /* The minimum of NIST SP 800-63B. */
    PASSWORD_MAX_BYTES = 256,    /* 64 characters in any script. */
};

/* The row of a flag table for --password-rounds. The default is OWASP's figure for PBKDF2 with SHA-256. */
#define PASSWORD_ROUNDS_FLAG                                                                                 \
    {                                                                                                        \
        "password-rounds", "N", "PBKDF2 rounds for new passwords", .fallback = "600000"                      \
    }

bool password_rounds_flag(const struct flags *flags, unsigned *rounds, struct error *error);

/* These fail with ERROR_INVALID, and say which rule was broken. Users and tokens have the same rules for
 * names. */
bool account_check_name(const char *name, struct error *error);
bool password_check(const char *text, struct error *error);

/* These two take about a second: keep them off the loop. */
void password_make(struct password *password, const char *text, unsigned rounds);
bool password_matches(const struct password *password, const char *text);

json_t *account_add_user(struct db *db, const char *name, enum role role, const struct password *password,
                         struct error *error);

/* ROLE_NONE and NULL leave the role and the password as they are. A new password ends the user's sessions,
 * except `kept_session`. The last administrator can be neither demoted nor deleted. */
json_t *account_change_user(struct db *db, const char *name, enum role role, const struct password *password,
                            const uint8_t *kept_session, struct error *error);
bool account_delete_user(struct db *db, const char *name, struct error *error);

/* The answer's field "token" is the only copy of the secret. */
json_t *account_add_token(struct db *db, const char *name, enum role role, struct error *error);

/* False when there is no such token. */
bool account_revoke_token(struct db *db, int64_t id);
