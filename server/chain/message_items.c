#include "server/chain/message_items.h"

#include "server/chain/subjects.h"

#include <string.h>

/* The item of a refusal that names nothing, such as broken JSON. Any message that is applied in full sets it.
 */
#define UNKNOWN_ITEM ""

static bool sets_a_price(const json_t *row)
{
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)row, name, value)
        if (strcasestr(name, "price") || strstr(name, "multi_buy"))
            return true;
    return false;
}

/* New JSON. */
static json_t *item_of(const json_t *row, bool price)
{
    const char *kind = price ? "price" : "product";
    const json_t *sku = json_object_get(row, "sku");
    if (json_is_integer(sku))
        return json_sprintf("%s %lld", kind, json_integer_value(sku));
    return json_string_length(sku) > 0 ? json_sprintf("%s %s", kind, json_string_value(sku))
                                       : json_string(UNKNOWN_ITEM);
}

static void refuse_row(struct message_items *items, const json_t *row)
{
    json_array_append_new(items->refused, item_of(row, sets_a_price(row)));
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
    size_t index;
    json_t *row;
    json_array_foreach (rows, index, row) {
        if (json_object_get(row, "sku"))
            json_array_append_new(items->named, item_of(row, false));
        if (json_object_get(row, "sku") && sets_a_price(row))
            json_array_append_new(items->named, item_of(row, true));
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

struct message_items message_items_of(const struct feed_message *message, bool is_refused,
                                      const json_t *import)
{
    struct message_items items = {json_array(), json_array()};
    if (strcmp(message->topic, "products") == 0 || strcmp(message->topic, "prices") == 0) {
        add_rows(&items, message, is_refused, import);
    } else if (has_route(message)) {
        json_array_append_new(items.named, json_string(message->topic));
        if (is_refused)
            json_array_extend(items.refused, items.named);
    }
    if (!is_refused)
        json_array_append_new(items.named, json_string(UNKNOWN_ITEM));
    else if (json_array_size(items.refused) == 0)
        json_array_append_new(items.refused, json_string(UNKNOWN_ITEM));
    return items;
}
