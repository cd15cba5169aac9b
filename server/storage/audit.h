/* The audit trail: who changed what, and when. docs/audit.md lists the actions. Texts are copied, and the
 * JSON returned is the caller's, in the API's form. */
#pragma once

#include "server/base/alloc.h"
#include "server/storage/storage.h"

/* For a write job: records that its author did `action` to the thing called `subject`. The entry is kept, and
 * logged, only if the job is committed. `detail` is a format or NULL. Never pass a key, token or password.
 *
 * One job's calls with the same action and detail make one entry, with many subjects. */
void storage_audit(struct db *db, const char *action, const char *subject, const char *detail, ...)
    PRINTF_LIKE(4);

/* For a command that changes a file and not a row. Blocks. It does not migrate `database`, which an older
 * gateway may still need, so it adds nothing to one that is too old to have a trail. */
bool storage_audit_in_file(const char *database, const char *actor, const char *action, const char *subject,
                           struct error *error);

/* Newest first. `q` is looked for in every text. Each has only its first subjects, those that match first. */
json_t *storage_audit_entries(struct db *db, int64_t before, const char *q, int limit, int64_t *total);

/* With all its subjects. NULL when there is none. */
json_t *storage_audit_entry(struct db *db, int64_t id);

/* Deletes some entries from before `cutoff`. Returns whether there may be more. */
bool storage_prune_audit(struct db *db, int64_t cutoff);

/* For storage.c: logs the entries that a committed job left in its connection. */
void audit_log(const json_t *entries);
