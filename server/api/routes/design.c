#include "server/api/routes/design.h"

#include "server/base/clock.h"
#include "server/base/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

json_t *design_list(struct api_request *request, json_t *items, const char *key, struct error *error)
{
    struct page page;
    int64_t first = 0, total = 0;
    bool valid = api_page(request, &page, error) &&
                 (!page.after || number_parse(page.after, 0, INT32_MAX, &first) ||
                  FAIL(error, ERROR_INVALID, "after: is not the `next` of a page of this list"));
    json_t *shown = valid ? json_array() : NULL;
    for (size_t i = 0; valid && i < json_array_size(items); i++) {
        json_t *item = json_array_get(items, i);
        const char *text = json_string_value(json_object_get(item, key));
        if (page.q && !(text && strcasestr(text, page.q)))
            continue;
        if (total >= first && total < first + page.limit)
            json_array_append(shown, item);
        total++;
    }
    json_decref(items);
    if (!valid)
        return NULL;
    char next[24];
    snprintf(next, sizeof next, "%" PRId64, first + page.limit);
    return api_list(shown, total, first + page.limit < total ? next : NULL);
}

struct edit design_edit(struct api_request *request, struct db *db)
{
    return (struct edit){db, api_author(request)->name, clock_now()};
}

struct label_store design_store(const struct catalog_settings *settings)
{
    return (struct label_store){settings->currency, settings->decimals, settings->locale,
                                settings->time_zone};
}

static void add_index(json_t *place, const char *name, const struct error_entry *entry)
{
    if (entry)
        json_object_set_new(place, name, json_integer((json_int_t)entry->index));
}

void design_fail(struct api_request *request, const struct error *error)
{
    json_t *place = json_object();
    add_index(place, "layout", error_entry_of(error, "layouts"));
    add_index(place, "element", error_entry_of(error, "elements"));
    api_fail_with(request, error, place);
}
