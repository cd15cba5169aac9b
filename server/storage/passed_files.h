/* The files in the watched folder that later ones no longer wait for, and what those later ones have given.
 * For jobs. */
#pragma once

#include "server/storage/storage.h"

/* The numbers are stored. */
enum passed_state {
    PASSED_SLOW = 0,      /* It is still growing. */
    PASSED_STUCK = 1,     /* It was left open, or has been growing for too long. */
    PASSED_UNMOVABLE = 2, /* It was read, but could not be moved out of the folder. */
};

struct passed_file {
    int64_t turn;     /* From 1, and lower for an older file. */
    const char *name; /* Borrowed. It need not be UTF-8. */
    uint64_t inode;
    int64_t size;
    enum passed_state state;
};

/* Oldest first. */
void storage_passed_files(struct db *db, void (*visit)(void *context, const struct passed_file *file),
                          void *context);

/* Replaces them all, and forgets what only the former ones had to leave alone. */
void storage_set_passed_files(struct db *db, const struct passed_file *files, size_t count);

/* The numbers are stored. */
enum overtaken_kind {
    OVERTAKEN_SKU = 0,
    OVERTAKEN_LIST = 1,
};

/* The turn of the newest passed file that is older than a file with this `turn`, which is 0 for a file that
 * was never passed over. Returns 0 if there is none. */
int64_t storage_passed_turn_before(struct db *db, int64_t turn);

/* Notes that `name` was given by a file that is newer than the passed files up to `turn`. */
void storage_overtake(struct db *db, enum overtaken_kind kind, const char *name, int64_t turn);

/* Whether `name` was given by a file that is newer than the passed file with this `turn`. */
bool storage_is_overtaken(struct db *db, enum overtaken_kind kind, const char *name, int64_t turn);
