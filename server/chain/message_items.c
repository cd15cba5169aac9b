#include "server/chain/message_items.h"

#include "server/base/fields.h"
#include "server/catalog/local_time.h"
#include "server/chain/subjects.h"

#include <string.h>

/* The item of a refusal that names nothing, such as broken JSON. Any message that is applied in full sets it.
 */
#define UNKNOWN_ITEM ""
#define DATED "dated "
#define OWN "own "

/* The kind of price that a member of a row sets, or NULL. Another program's list may call its price anything.
 */
static const char *kind_of(const char *member)
{
    for (const char *const *other = FIELD_NAMES("unit_price", "prior_price", "anchor_price", "_ends"); *other;
         other++)
        if (strcasestr(member, *other))
            return NULL;
    if (strcasestr(member, "multi_buy"))
        return "multi-buy";
    if (!strcasestr(member, "price"))
        return NULL;
    return strcasestr(member, "card") ? "card" : strcasestr(member, "sale_") ? "offer" : "price";
}

/* The text of the start that a row gives this kind of price, or NULL. */
static const char *start_of(const json_t *row, const char *kind)
{
    const json_t *start = strcmp(kind, "offer") == 0 ? json_object_get(row, "sale_starts") : NULL;
    if (json_string_length(start) == 0)
        start = json_object_get(row, "starts_at");
    return json_string_length(start) > 0 ? json_string_value(start) : NULL;
}

static bool has_started(const struct message_items *items, const char *start)
{
    int64_t instant;
    return !start ||
           (local_time_parse(start, PERIOD_START, items->time_zone, &instant) && instant <= items->stored_at);
}

/* In any letter case, as the importer reads it. */
static const json_t *sku_of(const json_t *row)
{
    const char *member;
    json_t *value;
    json_object_foreach ((json_t *)row, member, value)
        if (strcasecmp(member, "sku") == 0)
            return value;
    return NULL;
}

static void add_item(json_t *list, const char *prefix, const char *kind, const json_t *row)
{
    const json_t *sku = sku_of(row);
    if (json_is_integer(sku))
        json_array_append_new(list, json_sprintf("%s%s: %lld", prefix, kind, json_integer_value(sku)));
    else if (json_string_length(sku) > 0)
        json_array_append_new(list, json_sprintf("%s%s: %s", prefix, kind, json_string_value(sku)));
    else
        json_array_append_new(list, json_string(UNKNOWN_ITEM));
}

static void refuse_row(struct message_items *items, const json_t *row)
{
    size_t before = json_array_size(items->refused);
    const char *member;
    json_t *value;
    json_object_foreach ((json_t *)row, member, value) {
        const char *kind = kind_of(member);
        if (kind)
            add_item(items->refused, has_started(items, start_of(row, kind)) ? "" : DATED, kind, row);
    }
    if (json_array_size(items->refused) == before)
        add_item(items->refused, "", "product", row);
}

/* A planned price that is sent again may have started meanwhile, so any start makes it good. */
static void name_row(struct message_items *items, const json_t *row)
{
    add_item(items->named, "", "product", row);
    const char *member;
    json_t *value;
    json_object_foreach ((json_t *)row, member, value) {
        const char *kind = kind_of(member);
        const char *start = kind ? start_of(row, kind) : NULL;
        if (start)
            add_item(items->named, DATED, kind, row);
        if (kind && has_started(items, start))
            add_item(items->named, "", kind, row);
    }
}

static void refuse_skipped_rows(struct message_items *items, const json_t *rows, const json_t *import)
{
    size_t index;
    json_t *problem;
    json_array_foreach (json_object_get(import, "problems"), index, problem) {
        size_t row = (size_t)json_integer_value(json_object_get(problem, "row"));
        if (strcmp(json_string_value(json_object_get(problem, "severity")), "error") == 0)
            refuse_row(items, json_array_get(rows, row - 1));
    }
}

static void add_rows(struct message_items *items, const struct feed_message *message, bool is_refused,
                     const json_t *import)
{
    json_t *rows = json_loadb(message->body, message->size, 0, NULL);
    if (json_is_object(rows))
        rows = json_pack("[o]", rows);
    size_t index;
    json_t *row;
    json_array_foreach (rows, index, row) {
        if (sku_of(row))
            name_row(items, row);
        if (is_refused && !import)
            refuse_row(items, row);
    }
    if (is_refused && import)
        refuse_skipped_rows(items, rows, import);
    json_decref(rows);
}

static bool has_route(const struct feed_message *message)
{
    struct buffer path = {0};
    bool found = subjects_route(message->topic, true, NULL, true, &path);
    buffer_free(&path);
    return found;
}

/* The store's own prices hide the chain's, so only another message for this store makes up for one. */
static void mark_as_own(struct message_items *items)
{
    for (size_t i = 0, count = json_array_size(items->named); i < count; i++)
        json_array_append_new(items->named,
                              json_sprintf(OWN "%s", json_string_value(json_array_get(items->named, i))));
    for (size_t i = 0; i < json_array_size(items->refused); i++) {
        const char *item = json_string_value(json_array_get(items->refused, i));
        if (strcmp(item, UNKNOWN_ITEM) != 0)
            json_array_set_new(items->refused, i, json_sprintf(OWN "%s", item));
    }
}

struct message_items message_items_of(const struct feed_message *message, const char *time_zone,
                                      bool is_refused, const json_t *import)
{
    struct message_items items = {json_array(), json_array(), time_zone, message->stored_at};
    if (strcmp(message->topic, "products") == 0 || strcmp(message->topic, "prices") == 0) {
        add_rows(&items, message, is_refused, import);
    } else if (has_route(message)) {
        json_array_append_new(items.named, json_string(message->topic));
        if (is_refused)
            json_array_extend(items.refused, items.named);
    }
    if (!message->for_whole_chain)
        mark_as_own(&items);
    if (!is_refused)
        json_array_append_new(items.named, json_string(UNKNOWN_ITEM));
    else if (json_array_size(items.refused) == 0)
        json_array_append_new(items.refused, json_string(UNKNOWN_ITEM));
    return items;
}
