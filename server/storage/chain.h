/* How far this store has applied its chain's stream, and a record of each message that it has handled. For
 * jobs. Texts are borrowed. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* 0 for a feed that has never been read. */
uint64_t storage_chain_position(struct db *db, const char *feed);
void storage_set_chain_position(struct db *db, const char *feed, uint64_t sequence);

struct handled_message {
    int64_t id; /* These rise in the order of handling, over all feeds and streams. */
    int feed;   /* An index into the names that were passed. */
    uint64_t sequence;
    int64_t stored_at;
    int64_t stated_at;
};

/* Records the message, moves its feed's position to it, and returns its id. If it was applied, `actor` is its
 * author's name, and it must be the last change in this job; else NULL. */
int64_t storage_add_chain_message(struct db *db, const char *feed, const struct handled_message *message,
                                  const char *actor, int64_t now);

/* Keeps a copy of the promotion with this key as the message has left it, or notes that there is none. */
void storage_copy_chain_promotion(struct db *db, int64_t message, const char *key, bool from_chain);

/* Sets *messages to a new array, which the caller frees, of two feeds' messages, the highest number first.
 * Returns how many; no more than `limit`. */
size_t storage_chain_messages(struct db *db, const char *const feeds[2], int64_t limit,
                              struct handled_message **messages);

/* The `stated_at` of the last message of any feed, or 0. */
int64_t storage_last_chain_statement(struct db *db);

/* Of the messages from the id `first` on: how many there are, and a new array of their updates. */
int64_t storage_count_chain_messages(struct db *db, int64_t first);
json_t *storage_chain_updates(struct db *db, int64_t first);

/* Deletes those messages, and puts the feeds' positions and the promotions back as they were before. */
void storage_forget_chain_messages(struct db *db, int64_t first);

/* Deletes some of the messages handled before `cutoff`, but never a feed's last. True if there may be more.
 */
bool storage_prune_chain_messages(struct db *db, int64_t cutoff);
