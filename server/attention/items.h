/* The items of the work list, and their order. A list owns its items and their texts. One thread may use it
 * at a time. */
#pragma once

#include "server/attention/kinds.h"
#include "server/base/alloc.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* The list's parts, in its order. */
enum attention_group {
    GROUP_SHOWS_LESS, /* Shelves that show less than the till charges. */
    GROUP_GATEWAY,    /* What is about no one shelf. */
    GROUP_SHELVES,
    GROUP_COUNT,
};

struct attention_item {
    enum attention_kind kind;
    enum attention_group group;
    char *key; /* The same for as long as it is the same matter. */
    char *detail;
    const char *action; /* Static. NULL for that of its kind. */
    int64_t since;      /* Leave it 0 to have the time at which it was first found. */
    int64_t wait_ms;    /* It is left off the list until its source has added it for this long. */
    int64_t gather_ms;  /* Its event can wait this long for further items, if that is longer than usual. */

    /* Only for a shelf. The texts may be NULL, and the amounts NO_AMOUNT. */
    uint64_t tag;
    const char *reason; /* Static: the tag's, as the API names it. */
    char *sku;
    char *product_name;
    char *location;
    int64_t shows;
    int64_t wanted;
    int shows_decimals;
    int wanted_decimals;
};

/* Start from {0}, and release it with attention_items_free(). */
struct attention_items {
    struct attention_item *items;
    size_t count;
    size_t capacity;
};

/* Adds an item of the gateway's. `subject` tells it from others of its kind, such as by a webhook's id, and
 * may be empty. Viewers can read the detail, so it must hold no secret. The result lasts until the next item
 * is added. */
NEVER_NULL struct attention_item *attention_add(struct attention_items *list, enum attention_kind kind,
                                                const char *subject, const char *detail_format, ...)
    PRINTF_LIKE(4);

/* Adds an item for a shelf. A tag has one at most, whose key stays the same when its kind changes. The list
 * takes ownership of `detail`. */
NEVER_NULL struct attention_item *attention_add_shelf(struct attention_items *list, enum attention_kind kind,
                                                      uint64_t tag, char *detail);

/* Removes the items for which `keep` returns false. */
void attention_items_keep(struct attention_items *list,
                          bool (*keep)(void *context, struct attention_item *item), void *context);

void attention_items_free(struct attention_items *list);

/* By group, then by location with its numbers in their order, and then by key. Only those members are read.
 */
int attention_compare(const struct attention_item *a, const struct attention_item *b);
void attention_sort(struct attention_items *list);

/* Whether GET /attention gives the same for both. */
bool attention_items_match(const struct attention_item *a, const struct attention_item *b);

/* A new object, as in GET /attention. */
json_t *attention_item_json(const struct attention_item *item);
