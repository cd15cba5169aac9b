/* Promotions. With ?dry_run=1 a write runs as a read job, and tells what it would change. */
#include "server/api/routes/catalog_api.h"
#include "server/base/clock.h"
#include "server/catalog/clock.h"
#include "server/catalog/promotion.h"

struct promotion_page {
    json_t *items;
    int64_t now;
};

static void add_promotion(void *context, const struct promotion *promotion)
{
    struct promotion_page *page = context;
    json_array_append_new(page->items, promotion_json(promotion, page->now));
}

static json_t *list_promotions(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t before = INT64_MAX;
    if (!api_page_by_id(request, &page, &before, error))
        return NULL;
    struct promotion_page found = {json_array(), catalog_clock_now(db, clock_now())};
    storage_promotions(db, page.q, before, page.limit + 1, add_promotion, &found);
    return api_list_by(&page, found.items, storage_promotion_count(db, page.q), "id");
}

static json_t *get_promotion(struct api_request *request, struct db *db, struct error *error)
{
    struct promotion promotion;
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    if (!storage_promotion(db, id, &promotion)) {
        promotion_fail_unknown(id, error);
        return NULL;
    }
    json_t *json = promotion_json(&promotion, catalog_clock_now(db, clock_now()));
    json_object_set_new(json, "items", storage_promotion_items(db, id));
    return json;
}

/* Leaves *id alone on the paths that have none. */
static bool begin(struct api_request *request, struct db *db, struct catalog_write *write, int64_t *id,
                  struct error *error)
{
    return (!api_param(request, "id") ||
            (api_param_id(request, "id", id, error) && (*id != 0 || promotion_fail_unknown(0, error)))) &&
           api_query_flag(request, "dry_run", &write->dry_run, error) &&
           api_catalog_write(request, db, "promotion", write, error);
}

static json_t *write_job(struct api_request *request, struct db *db, struct error *error)
{
    struct catalog_write write = {.source = "promotion"};
    int64_t id = 0;
    const char *key = api_param(request, "key");
    if (!begin(request, db, &write, &id, error))
        return NULL;
    return key ? promotion_put(&write, key, api_json(request), error)
               : promotion_write(&write, id, api_json(request), error);
}

static json_t *withdraw_job(struct api_request *request, struct db *db, struct error *error)
{
    struct catalog_write write = {.source = "promotion"};
    int64_t id = 0;
    const char *key = api_param(request, "key");
    if (!begin(request, db, &write, &id, error))
        return NULL;
    return key ? promotion_withdraw_key(&write, key, error) : promotion_withdraw(&write, id, error);
}

static void run(struct api_request *request, int status, api_job job)
{
    struct error error;
    bool dry_run = false;
    if (!api_query_flag(request, "dry_run", &dry_run, &error))
        api_fail(request, &error);
    else if (dry_run)
        api_read(request, job);
    else
        api_write(request, status, job, api_products_changed);
}

static void post_promotion(struct api_request *request)
{
    run(request, 201, write_job);
}

static void change_promotion(struct api_request *request)
{
    run(request, 200, write_job);
}

static void delete_promotion(struct api_request *request)
{
    run(request, 200, withdraw_job);
}

const struct api_route promotion_routes[] = {
    {"GET", "/promotions", ROLE_VIEWER, .read = list_promotions},
    {"POST", "/promotions", ROLE_PRICER, .handle = post_promotion, .body = BODY_JSON,
     .body_limit = BODY_LIMIT_BATCH},
    {"GET", "/promotions/{id}", ROLE_VIEWER, .read = get_promotion},
    {"PATCH", "/promotions/{id}", ROLE_PRICER, .handle = change_promotion, .body = BODY_JSON,
     .body_limit = BODY_LIMIT_BATCH},
    {"DELETE", "/promotions/{id}", ROLE_PRICER, .handle = delete_promotion},
    {"PUT", "/promotions/keys/{key}", ROLE_PRICER, .handle = change_promotion, .body = BODY_JSON,
     .body_limit = BODY_LIMIT_BATCH},
    {"DELETE", "/promotions/keys/{key}", ROLE_PRICER, .handle = delete_promotion},
    {0},
};
