/* A product's price history, its prices and labels at a past instant, and marking mistakes. */
#include "server/api/routes/catalog_api.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/catalog/clock.h"
#include "server/catalog/history.h"
#include "server/catalog/history_at.h"
#include "server/catalog/local_time.h"
#include "server/storage/products.h"

static json_t *list_entries(struct api_request *request, struct db *db, const char *sku, struct error *error)
{
    struct page page;
    int64_t before = INT64_MAX;
    if (!api_page_by_id(request, &page, &before, error))
        return NULL;
    return api_list_by(&page, catalog_history_json(db, sku, page.q, before, page.limit + 1),
                       storage_history_count(db, sku, page.q), "id");
}

static bool read_past_instant(const char *text, const char *zone, int64_t now, int64_t *at,
                              struct error *error)
{
    char present[INSTANT_TEXT_SIZE];
    if (!local_time_parse(text, PERIOD_START, zone, at))
        return FAIL_FIELD(
            error, ERROR_INVALID, "at",
            "is not an RFC 3339 instant such as 2026-03-29T08:00:00Z; in a URL, write a + as %%2B");
    return *at <= now || FAIL_FIELD(error, ERROR_INVALID, "at", "is in the future; the gateway's time is %s",
                                    instant_format(present, now));
}

static json_t *get_history(struct api_request *request, struct db *db, struct error *error)
{
    const char *sku = api_param(request, "sku"), *at_text = api_query(request, "at");
    if (storage_last_history_id(db, sku) == 0 && !storage_has_product(db, sku)) {
        catalog_fail_unknown(sku, error);
        return NULL;
    }
    if (!at_text)
        return list_entries(request, db, sku, error);
    struct catalog_settings settings;
    int64_t at, now = catalog_clock_now(db, clock_now());
    catalog_settings_load(db, &settings);
    if (!read_past_instant(at_text, settings.time_zone, now, &at, error))
        return NULL;
    return catalog_history_at_json(db, &settings, sku, at, now);
}

/* The answer is the entry. Its "update" is that of the mark, as for every write that can change a label. */
static json_t *mark_job(struct api_request *request, struct db *db, struct error *error)
{
    const char *sku = api_param(request, "sku");
    struct catalog_write write = {0};
    int64_t id;
    bool is_mistake;
    if (!api_param_id(request, "id", &id, error) ||
        !fields_known(api_json(request), FIELD_NAMES("mistake"), error) ||
        !field_bool(api_json(request), "mistake", FIELD_REQUIRED, &is_mistake, error) ||
        !api_catalog_write(request, db, "price", &write, error) ||
        !catalog_mark_mistake(&write, sku, id, is_mistake, error))
        return NULL;
    json_t *entries = catalog_history_json(db, sku, NULL, id + 1, 1);
    json_t *entry = json_incref(json_array_get(entries, 0));
    json_decref(entries);
    json_object_set_new(entry, "update", json_integer(write.update));
    return entry;
}

static void patch_entry(struct api_request *request)
{
    api_write(request, 200, mark_job, api_products_changed);
}

const struct api_route history_routes[] = {
    {"GET", "/products/{sku}/history", ROLE_VIEWER, .read = get_history},
    {"PATCH", "/products/{sku}/history/{id}", ROLE_PRICER, .handle = patch_entry, .body = BODY_JSON},
    {0},
};
