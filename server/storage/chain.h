/* How far this store has applied its chain's stream, and the messages that it could not apply. For jobs. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* 0 for a feed that has never been read. */
uint64_t storage_chain_position(struct db *db, const char *feed);
void storage_set_chain_position(struct db *db, const char *feed, uint64_t sequence);

void storage_add_chain_problem(struct db *db, uint64_t sequence, const char *subject, const char *message,
                               int64_t now);
/* A new array of the latest, newest first. */
json_t *storage_chain_problems(struct db *db, int limit, int64_t *total);
/* Deletes some of the problems from before `cutoff`. True if there may be more. */
bool storage_prune_chain_problems(struct db *db, int64_t cutoff);
