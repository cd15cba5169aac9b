/* A hash map from byte strings to pointers. Start from {0}, and release it with map_free(). It copies
 * keys; values stay the caller's and must not be NULL. Several threads may read a map that none changes.
 *
 * The hash is keyed at random, so chosen keys cannot slow it down, and the order of iteration differs from
 * run to run. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct map {
    struct map_slot *slots;
    size_t capacity;
    size_t count;
};

/* NULL when absent. */
void *map_get(const struct map *map, const void *key, size_t key_size);

/* These return the value that the key had before, or NULL. */
void *map_put(struct map *map, const void *key, size_t key_size, void *value);
void *map_remove(struct map *map, const void *key, size_t key_size);

/* The same, with NUL-terminated keys. */
void *map_get_text(const struct map *map, const char *key);
void *map_put_text(struct map *map, const char *key, void *value);
void *map_remove_text(struct map *map, const char *key);

/* Gives each value in turn, then NULL. Start with *cursor at 0, and do not add or remove meanwhile. */
void *map_next(const struct map *map, size_t *cursor);

/* Empties the map, passing each value to `free_value` unless that is NULL. */
void map_free(struct map *map, void (*free_value)(void *));
