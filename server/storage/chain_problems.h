/* The chain's messages that this store could not apply, or that NATS has lost. For jobs. Texts are borrowed.
 *
 * A refusal is open while some of its items are, which are texts that name what the message should have set.
 * `message` is always an id from storage_add_chain_message(). */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

struct chain_problem {
    const char *stream;
    uint64_t sequence;
    const char *subject;
    const char *cause;
    int64_t lost; /* How many messages were taken back; 0 for a refusal. */
};

/* Returns its id. */
int64_t storage_add_chain_problem(struct db *db, const struct chain_problem *problem, int64_t now);

/* `items` is an array of texts. */
void storage_open_refusal(struct db *db, int64_t problem, int64_t message, const json_t *items);
void storage_clear_refusals(struct db *db, int64_t message, const json_t *items);
bool storage_has_open_refusals(struct db *db);

/* The same without the items, of the form "...: SKU", for products that the store lacks. */
bool storage_refusals_concern_shelves(struct db *db);

/* Undoes what the messages from `first` on have opened and cleared. */
void storage_rewind_refusals(struct db *db, int64_t first);

/* A new object with "problems", which are the latest, "problem_count", "lost", "refused" and "last_refused",
 * as in GET /chain. The last two count only that stream, which may be NULL. */
json_t *storage_chain_problems(struct db *db, const char *stream, int limit);

/* Deletes one of the problems from before `cutoff` that are not open. True if there may be more. */
bool storage_prune_chain_problems(struct db *db, int64_t cutoff);
