/* GET /tags, in three steps. A read job finds the tags that match a SKU, a location or a text. The loop,
 * which alone knows the tags' states, filters them and picks the page. A second read job adds each tag's
 * stored fields. */
#include "server/api/routes/tag_api.h"
#include "server/base/device_id.h"
#include "server/catalog/fold.h"
#include "server/storage/tags.h"
#include "server/tags/location.h"

#include <string.h>

struct tag_listing {
    struct page page;
    uint64_t after;
    int state; /* An enum tag_state_kind, or -1 for any. */
    const struct panel *panel;
    const char *sku;
    const char *location;
    char needle[256]; /* A longer search text is cut short. */
    bool by_access_point;
    uint64_t access_point;
    bool by_battery;
    bool battery_low;

    uint64_t *matches; /* Sorted. Used when there is a SKU, a location or a text. */
    size_t match_count;
    size_t match_capacity;

    struct tag_view *views;
    size_t view_count;
    int64_t total;
    bool has_more;
};

static struct tag_listing *listing_of(struct api_request *request)
{
    return api_state(request, sizeof(struct tag_listing));
}

static void free_listing(void *pointer)
{
    struct tag_listing *listing = pointer;
    free(listing->matches);
    free(listing->views);
}

static bool parse_filters(struct api_request *request, struct tag_listing *listing, struct error *error)
{
    const char *panel = api_query(request, "panel");
    const char *access_point = api_query(request, "access_point");
    listing->state = -1;
    listing->sku = api_query(request, "sku");
    listing->location = api_query(request, "location");
    listing->by_access_point = access_point != NULL;
    listing->by_battery = api_query(request, "battery_low") != NULL;
    if (!api_page(request, &listing->page, error) ||
        !field_choice(api_queries(request), "state", FIELD_OPTIONAL, tag_state_names, &listing->state,
                      error) ||
        !api_query_flag(request, "battery_low", &listing->battery_low, error))
        return false;
    if (listing->page.after && !device_id_parse(listing->page.after, &listing->after))
        return page_refuse_cursor(error);
    if (panel && !(listing->panel = panel_by_id(panel)))
        return FAIL(error, ERROR_INVALID, "panel: there is no panel \"%s\"", panel);
    if (access_point && !device_id_parse(access_point, &listing->access_point))
        return FAIL(error, ERROR_INVALID, "access_point: must be 16 hex digits");
    return true;
}

static bool needs_search(const struct tag_listing *listing)
{
    return listing->sku || listing->location || listing->page.q;
}

static json_t *fill_page(struct api_request *request, struct db *db, struct error *error)
{
    const struct tag_listing *listing = listing_of(request);
    json_t *items = json_array();
    (void)error;
    for (size_t i = 0; i < listing->view_count; i++) {
        json_t *tag = tag_json(db, &listing->views[i]);
        if (tag)
            json_array_append_new(items, tag);
    }
    if (!listing->has_more)
        return api_list(items, listing->total, NULL);
    return api_list(items, listing->total,
                    device_id_format(listing->views[listing->view_count - 1].id).digits);
}

static bool filter_tag(void *context, const struct tag_view *view)
{
    struct tag_listing *listing = context;
    if ((listing->state >= 0 && (int)view->state.kind != listing->state) ||
        (listing->panel && view->panel != listing->panel) ||
        (listing->by_battery && view->battery_low != listing->battery_low) ||
        (listing->by_access_point && view->report.access_point != listing->access_point))
        return true;
    listing->total++;
    if (listing->page.after && view->id <= listing->after)
        return true;
    if (listing->view_count < (size_t)listing->page.limit)
        listing->views[listing->view_count++] = *view;
    else
        listing->has_more = true;
    return true;
}

static void pick_page(void *context, const struct error *error)
{
    struct api_request *request = context;
    struct tag_listing *listing = listing_of(request);
    struct delivery *delivery = api_context(request)->delivery;
    if (error) {
        api_fail(request, error);
        return;
    }
    delivery_catch_up(delivery);
    listing->views = xcalloc((size_t)listing->page.limit, sizeof *listing->views);
    if (!needs_search(listing))
        delivery_visit_tags(delivery, filter_tag, listing);
    for (size_t i = 0; i < listing->match_count; i++) {
        struct tag_view view;
        if (delivery_view_tag(delivery, listing->matches[i], &view))
            filter_tag(listing, &view);
    }
    api_read(request, fill_page);
}

static void add_match(void *context, uint64_t id, bool holds_needle, const char *location)
{
    struct tag_listing *listing = context;
    if ((!holds_needle && !location_holds(location, listing->needle)) ||
        (listing->location && !location_is_within(location, listing->location)))
        return;
    listing->matches = xgrow(listing->matches, &listing->match_capacity, listing->match_count + 1, sizeof id);
    listing->matches[listing->match_count++] = id;
}

static int compare_ids(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static bool find_matches(struct db *db, void *context, struct error *error)
{
    struct tag_listing *listing = listing_of(context);
    (void)error;
    if (listing->page.q)
        fold_text(listing->page.q, listing->needle, sizeof listing->needle);
    storage_find_tags(db, listing->sku, listing->page.q ? listing->needle : NULL, add_match, listing);
    if (listing->match_count > 1)
        qsort(listing->matches, listing->match_count, sizeof *listing->matches, compare_ids);
    return true;
}

static void list_tags(struct api_request *request)
{
    struct error error;
    struct tag_listing *listing = listing_of(request);
    api_defer(request, free_listing, listing);
    if (!parse_filters(request, listing, &error))
        api_fail(request, &error);
    else if (needs_search(listing))
        storage_read(api_context(request)->storage, find_matches, pick_page, request);
    else
        pick_page(request, NULL);
}

const struct api_route tag_list_routes[] = {
    {"GET", "/tags", ROLE_VIEWER, .handle = list_tags},
    {0},
};
