/* GET /attention: a page of the work list. */
#include "server/api/api.h"
#include "server/attention/attention.h"
#include "server/catalog/fold.h"
#include "server/tags/location.h"

#include <string.h>

enum {
    FOLDED_SIZE = 1024 /* A longer text is cut short for the search. */
};

struct attention_filter {
    int kind; /* -1 for any. */
    bool by_shelf;
    bool is_shelf;
    const char *location;
    char needle[FOLDED_SIZE]; /* Empty for any. */
};

static bool holds(const char *text, const char *needle)
{
    char folded[FOLDED_SIZE];
    return text && fold_text(text, folded, sizeof folded) > 0 && strstr(folded, needle);
}

static bool matches(const struct attention_filter *filter, const struct attention_item *item)
{
    const char *needle = filter->needle;
    bool is_shelf = item->group != GROUP_GATEWAY;
    return (filter->kind < 0 || (int)item->kind == filter->kind) &&
           (!filter->by_shelf || is_shelf == filter->is_shelf) &&
           (!filter->location || location_is_within(item->location, filter->location)) &&
           (!*needle || holds(item->location, needle) || holds(item->sku, needle) ||
            holds(item->product_name, needle) || holds(is_shelf ? item->key : item->detail, needle));
}

/* A cursor holds what an item is sorted by, so it still works when that item has cleared. It is a JSON array.
 */
static char *cursor_of(const struct attention_item *item)
{
    json_t *parts = json_pack("[is?s]", item->group, item->location, item->key);
    char *cursor = json_dumps(parts, JSON_COMPACT);
    json_decref(parts);
    return cursor;
}

static void release_json(void *json)
{
    json_decref(json);
}

/* The texts of `after` belong to the request. */
static bool parse_cursor(struct api_request *request, const char *cursor, struct attention_item *after,
                         struct error *error)
{
    json_t *parts = json_loads(cursor, 0, NULL);
    json_t *location = NULL;
    int group = 0;
    api_defer(request, release_json, parts);
    if (!parts || json_unpack(parts, "[ios!]", &group, &location, &after->key) != 0 || group < 0 ||
        group >= GROUP_COUNT)
        return page_refuse_cursor(error);
    after->group = group;
    after->location = (char *)json_string_value(location);
    return true;
}

static bool parse_filter(struct api_request *request, const struct page *page,
                         struct attention_filter *filter, struct error *error)
{
    filter->kind = -1;
    filter->by_shelf = api_query(request, "shelf") != NULL;
    filter->location = api_query(request, "location");
    fold_text(page->q ? page->q : "", filter->needle, sizeof filter->needle);
    return field_choice(api_queries(request), "kind", FIELD_OPTIONAL, attention_kind_names, &filter->kind,
                        error) &&
           api_query_flag(request, "shelf", &filter->is_shelf, error);
}

static void list_attention(struct api_request *request)
{
    struct error error;
    struct page page;
    struct attention_filter filter = {0};
    struct attention_item after = {0};
    if (!api_page(request, &page, &error) || !parse_filter(request, &page, &filter, &error) ||
        (page.after && !parse_cursor(request, page.after, &after, &error))) {
        api_fail(request, &error);
        return;
    }
    const struct attention_items *list = attention_list(api_context(request)->attention);
    const struct attention_item *last = NULL;
    json_t *items = json_array();
    json_int_t total = 0;
    json_int_t showing_less = 0;
    char *next = NULL;
    for (size_t i = 0; i < list->count; i++) {
        const struct attention_item *item = &list->items[i];
        if (!matches(&filter, item))
            continue;
        total++;
        showing_less += item->group == GROUP_SHOWS_LESS;
        if (next || (page.after && attention_compare(item, &after) <= 0))
            continue;
        if (last && json_array_size(items) == (size_t)page.limit) {
            next = cursor_of(last);
        } else {
            json_array_append_new(items, attention_item_json(item));
            last = item;
        }
    }
    json_t *answer = api_list(items, total, next);
    json_object_set_new(answer, "showing_less", json_integer(showing_less));
    free(next);
    api_reply(request, 200, answer);
}

const struct api_route attention_routes[] = {
    {"GET", "/attention", ROLE_VIEWER, .handle = list_attention},
    {0},
};
