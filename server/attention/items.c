#include "server/attention/items.h"

#include "server/base/device_id.h"
#include "server/base/error.h"
#include "server/base/instant.h"
#include "server/base/utf8.h"
#include "server/catalog/product_json.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    DETAIL_SIZE = 1000 /* A detail can quote a file's name and a server's words, which may be long. */
};

const char *const attention_kind_names[] = {
#define X(constant, name, action) name,
    ATTENTION_KINDS(X)
#undef X
        NULL,
};

static const char *const actions[] = {
#define X(constant, name, action) action,
    ATTENTION_KINDS(X)
#undef X
};

static struct attention_item *add(struct attention_items *list, enum attention_kind kind,
                                  enum attention_group group, char *detail)
{
    list->items = xgrow(list->items, &list->capacity, list->count + 1, sizeof *list->items);
    struct attention_item *item = &list->items[list->count++];
    *item = (struct attention_item){kind, group, .detail = detail, .shows = NO_AMOUNT, .wanted = NO_AMOUNT};
    return item;
}

struct attention_item *attention_add(struct attention_items *list, enum attention_kind kind,
                                     const char *subject, const char *detail_format, ...)
{
    char detail[DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, detail_format);
    vsnprintf(detail, sizeof detail, detail_format, arguments);
    va_end(arguments);
    utf8_repair(detail);
    struct attention_item *item = add(list, kind, GROUP_GATEWAY, xstrdup(detail));
    item->key = xasprintf("%s:%s", attention_kind_names[kind], subject);
    utf8_repair(item->key);
    return item;
}

struct attention_item *attention_add_shelf(struct attention_items *list, enum attention_kind kind,
                                           uint64_t tag, char *detail)
{
    struct attention_item *item = add(list, kind, GROUP_SHELVES, detail);
    item->key = xstrdup(device_id_format(tag).digits);
    item->tag = tag;
    return item;
}

static void free_item(struct attention_item *item)
{
    free(item->key);
    free(item->detail);
    free(item->sku);
    free(item->product_name);
    free(item->location);
}

void attention_items_keep(struct attention_items *list,
                          bool (*keep)(void *context, struct attention_item *item), void *context)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (keep(context, &list->items[i]))
            list->items[kept++] = list->items[i];
        else
            free_item(&list->items[i]);
    }
    list->count = kept;
}

void attention_items_free(struct attention_items *list)
{
    for (size_t i = 0; i < list->count; i++)
        free_item(&list->items[i]);
    free(list->items);
    *list = (struct attention_items){0};
}

/* Moves both texts past their leading numbers. */
static int compare_numbers(const char **a, const char **b)
{
    *a += strspn(*a, "0");
    *b += strspn(*b, "0");
    size_t a_length = strspn(*a, "0123456789");
    size_t b_length = strspn(*b, "0123456789");
    int order = a_length == b_length ? strncmp(*a, *b, a_length) : a_length < b_length ? -1 : 1;
    *a += a_length;
    *b += b_length;
    return order;
}

/* "Aisle 2" comes before "aisle 10", and a shelf with no location comes last. */
static int compare_locations(const char *a, const char *b)
{
    if (!a || !b)
        return !a - !b;
    int order = 0;
    while (order == 0 && (*a || *b)) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b))
            order = compare_numbers(&a, &b);
        else
            order = tolower((unsigned char)*a++) - tolower((unsigned char)*b++);
    }
    return order;
}

int attention_compare(const struct attention_item *a, const struct attention_item *b)
{
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    int order = compare_locations(a->location, b->location);
    return order ? order : strcmp(a->key, b->key);
}

static int compare_items(const void *a, const void *b)
{
    return attention_compare(a, b);
}

void attention_sort(struct attention_items *list)
{
    if (list->count > 1)
        qsort(list->items, list->count, sizeof *list->items, compare_items);
}

static bool texts_match(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool attention_items_match(const struct attention_item *a, const struct attention_item *b)
{
    return a->kind == b->kind && a->group == b->group && a->since == b->since && a->tag == b->tag &&
           a->shows == b->shows && a->shows_decimals == b->shows_decimals && a->wanted == b->wanted &&
           a->wanted_decimals == b->wanted_decimals && texts_match(a->detail, b->detail) &&
           texts_match(a->action, b->action) && texts_match(a->reason, b->reason) &&
           texts_match(a->sku, b->sku) && texts_match(a->product_name, b->product_name) &&
           texts_match(a->location, b->location);
}

json_t *attention_item_json(const struct attention_item *item)
{
    return json_pack("{ss so ss ss so ss? ss? ss? ss? so so sb}", "kind", attention_kind_names[item->kind],
                     "since", instant_json(item->since), "detail", item->detail, "action",
                     item->action ? item->action : actions[item->kind], "tag",
                     item->group == GROUP_GATEWAY ? json_null() : device_id_json(item->tag), "reason",
                     item->reason, "sku", item->sku, "product_name", item->product_name, "location",
                     item->location, "shows", amount_json(item->shows, item->shows_decimals), "wanted",
                     amount_json(item->wanted, item->wanted_decimals), "shows_less",
                     item->group == GROUP_SHOWS_LESS);
}
