/* Open addressing with linear probing, hashed by SipHash-1-3. */
#include "server/base/map.h"

#include "server/base/alloc.h"

#include <stdint.h>
#include <string.h>
#include <sys/random.h>

/* Most keys are ids and SKUs, which fit in the slot and so cost no allocation. */
struct map_slot {
    void *value; /* NULL in an empty slot. */
    uint32_t hash;
    uint32_t key_size;
    union {
        char bytes[16];
        char *pointer;
    } key;
};

static uint64_t hash_key[2];

__attribute__((constructor)) static void choose_hash_key(void)
{
    if (getrandom(hash_key, sizeof hash_key, 0) != sizeof hash_key)
        abort();
}

static inline uint64_t rotate(uint64_t word, int bits)
{
    return word << bits | word >> (64 - bits);
}

/* One round, which also mixes in `word`. The constants here and in hash_of() are SipHash's own. */
static inline void sip_round(uint64_t v[4], uint64_t word)
{
    v[3] ^= word;
    v[0] += v[1];
    v[2] += v[3];
    v[1] = rotate(v[1], 13) ^ v[0];
    v[3] = rotate(v[3], 16) ^ v[2];
    v[0] = rotate(v[0], 32) + v[3];
    v[2] += v[1];
    v[1] = rotate(v[1], 17) ^ v[2];
    v[3] = rotate(v[3], 21) ^ v[0];
    v[2] = rotate(v[2], 32);
    v[0] ^= word;
}

static uint32_t hash_of(const unsigned char *key, size_t size)
{
    uint64_t v[4] = {hash_key[0] ^ 0x736f6d6570736575, hash_key[1] ^ 0x646f72616e646f6d,
                     hash_key[0] ^ 0x6c7967656e657261, hash_key[1] ^ 0x7465646279746573};
    uint64_t last = (uint64_t)size << 56;
    for (; size >= 8; key += 8, size -= 8) {
        uint64_t word;
        memcpy(&word, key, 8);
        sip_round(v, word);
    }
    for (size_t i = 0; i < size; i++)
        last |= (uint64_t)key[i] << (8 * i);
    sip_round(v, last);
    v[2] ^= 0xFF;
    for (int i = 0; i < 3; i++)
        sip_round(v, 0);
    return (uint32_t)(v[0] ^ v[1] ^ v[2] ^ v[3]);
}

static bool key_is_inline(const struct map_slot *slot)
{
    return slot->key_size <= sizeof slot->key.bytes;
}

static void free_key(struct map_slot *slot)
{
    if (!key_is_inline(slot))
        free(slot->key.pointer);
}

/* The slot that holds the key, or the empty one where it belongs. */
static struct map_slot *find(const struct map *map, uint32_t hash, const void *key, size_t size)
{
    for (size_t i = hash;; i++) {
        struct map_slot *slot = &map->slots[i & (map->capacity - 1)];
        if (!slot->value)
            return slot;
        if (slot->hash == hash && slot->key_size == size &&
            memcmp(key_is_inline(slot) ? slot->key.bytes : slot->key.pointer, key, size) == 0)
            return slot;
    }
}

static void grow(struct map *map)
{
    /* Always a power of two, so that a mask can stand in for a division. */
    size_t capacity = map->capacity ? map->capacity * 2 : 16;
    struct map_slot *slots = xcalloc(capacity, sizeof *slots);
    for (size_t i = 0; i < map->capacity; i++) {
        if (!map->slots[i].value)
            continue;
        size_t at = map->slots[i].hash & (capacity - 1);
        while (slots[at].value)
            at = (at + 1) & (capacity - 1);
        slots[at] = map->slots[i];
    }
    free(map->slots);
    map->slots = slots;
    map->capacity = capacity;
}

void *map_get(const struct map *map, const void *key, size_t key_size)
{
    return map->count ? find(map, hash_of(key, key_size), key, key_size)->value : NULL;
}

void *map_put(struct map *map, const void *key, size_t key_size, void *value)
{
    /* Linear probing slows down sharply once the table is more than three quarters full. */
    if (map->count >= map->capacity / 4 * 3)
        grow(map);
    uint32_t hash = hash_of(key, key_size);
    struct map_slot *slot = find(map, hash, key, key_size);
    void *before = slot->value;
    if (!before) {
        slot->hash = hash;
        slot->key_size = (uint32_t)key_size;
        if (key_is_inline(slot))
            memcpy(slot->key.bytes, key, key_size);
        else
            slot->key.pointer = xmemdup(key, key_size);
        map->count++;
    }
    slot->value = value;
    return before;
}

void *map_remove(struct map *map, const void *key, size_t key_size)
{
    if (!map->count)
        return NULL;
    struct map_slot *slot = find(map, hash_of(key, key_size), key, key_size);
    void *before = slot->value;
    if (!before)
        return NULL;
    free_key(slot);
    map->count--;

    /* Close the gap: move back each later entry whose probe passed through it. */
    size_t mask = map->capacity - 1;
    size_t gap = slot - map->slots;
    for (size_t at = (gap + 1) & mask; map->slots[at].value; at = (at + 1) & mask) {
        if (((at - map->slots[at].hash) & mask) >= ((at - gap) & mask)) {
            map->slots[gap] = map->slots[at];
            gap = at;
        }
    }
    map->slots[gap].value = NULL;
    return before;
}

void *map_get_text(const struct map *map, const char *key)
{
    return map_get(map, key, strlen(key));
}

void *map_put_text(struct map *map, const char *key, void *value)
{
    return map_put(map, key, strlen(key), value);
}

void *map_remove_text(struct map *map, const char *key)
{
    return map_remove(map, key, strlen(key));
}

void *map_next(const struct map *map, size_t *cursor)
{
    while (*cursor < map->capacity) {
        void *value = map->slots[(*cursor)++].value;
        if (value)
            return value;
    }
    return NULL;
}

void map_free(struct map *map, void (*free_value)(void *))
{
    for (size_t i = 0; i < map->capacity; i++) {
        if (!map->slots[i].value)
            continue;
        free_key(&map->slots[i]);
        if (free_value)
            free_value(map->slots[i].value);
    }
    free(map->slots);
    *map = (struct map){0};
}
