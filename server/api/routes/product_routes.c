/* Single products, and the search among them. */
#include <string.h>

#include "server/api/routes/catalog_api.h"
#include "server/base/clock.h"
#include "server/catalog/clock.h"
#include "server/catalog/product_json.h"
#include "server/catalog/search.h"
#include "server/storage/products.h"

static json_t *list_products(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int offer = -1;
    struct product_filter filter = {.category = api_query(request, "category"),
                                    .by_labels = api_query(request, "labelled")};
    if (!api_page(request, &page, error) ||
        !field_choice(api_queries(request), "offer", FIELD_OPTIONAL, FIELD_NAMES("running", "scheduled"),
                      &offer, error) ||
        !api_query_flag(request, "labelled", &filter.labelled, error))
        return NULL;
    filter.offers = offer < 0 ? 0 : OFFER_RUNNING << offer;
    struct product_page found = catalog_search(db, &(struct product_query){
                                                       .words = page.q,
                                                       .code = api_query(request, "code"),
                                                       .filter = filter,
                                                       .after = page.after,
                                                       .limit = page.limit,
                                                   });
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    int64_t now = catalog_clock_now(db, clock_now());
    json_t *items = json_array();
    for (size_t i = 0; i < json_array_size(found.skus); i++) {
        const char *sku = json_string_value(json_array_get(found.skus, i));
        json_array_append_new(items, catalog_product_json(db, &settings, sku, now));
    }
    json_t *list = api_list(items, found.total, found.next);
    json_decref(found.skus);
    return list;
}

static json_t *get_product(struct api_request *request, struct db *db, struct error *error)
{
    const char *sku = api_param(request, "sku");
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    json_t *product = catalog_product_json(db, &settings, sku, catalog_clock_now(db, clock_now()));
    if (!product)
        catalog_fail_unknown(sku, error);
    return product;
}

static json_t *written_product(const struct catalog_write *write, const char *sku)
{
    json_t *product = catalog_product_json(write->db, &write->settings, sku, write->now);
    json_object_set_new(product, "update", json_integer(write->update));
    return product;
}

static json_t *write_product(struct api_request *request, struct db *db, enum change_kind kind,
                             struct error *error)
{
    const char *sku = api_param(request, "sku");
    const char *if_none_match = api_header(request, "If-None-Match");
    struct catalog_write write = {0};
    struct write_outcome outcome;
    if (!api_catalog_write(request, db, "product", &write, error) ||
        !catalog_write_product(&write, kind, sku, api_json(request), &outcome, error))
        return NULL;
    if (outcome.result != WRITE_CREATED && if_none_match && strcmp(if_none_match, "*") == 0) {
        error_set(error, ERROR_PRECONDITION, "sku: there is already a product \"%s\"", sku);
        return NULL;
    }
    return written_product(&write, sku);
}

static json_t *put_job(struct api_request *request, struct db *db, struct error *error)
{
    return write_product(request, db, CHANGE_PUT, error);
}

static json_t *patch_job(struct api_request *request, struct db *db, struct error *error)
{
    return write_product(request, db, CHANGE_PATCH, error);
}

static json_t *delete_job(struct api_request *request, struct db *db, struct error *error)
{
    struct catalog_write write = {0};
    if (!api_catalog_write(request, db, "product", &write, error) ||
        !catalog_delete_product(&write, api_param(request, "sku"), error))
        return NULL;
    return json_pack("{sI}", "update", (json_int_t)write.update);
}

static json_t *withdraw_job(struct api_request *request, struct db *db, struct error *error)
{
    const char *sku = api_param(request, "sku");
    struct catalog_write write = {0};
    if (!api_catalog_write(request, db, "price", &write, error) ||
        !catalog_withdraw_scheduled(&write, sku, api_param(request, "id"), error))
        return NULL;
    return written_product(&write, sku);
}

static void put_product(struct api_request *request)
{
    api_write(request, 200, put_job, api_products_changed);
}

static void patch_product(struct api_request *request)
{
    api_write(request, 200, patch_job, api_products_changed);
}

static void delete_product(struct api_request *request)
{
    api_write(request, 200, delete_job, api_products_changed);
}

static void withdraw_scheduled(struct api_request *request)
{
    api_write(request, 200, withdraw_job, api_products_changed);
}

const struct api_route product_routes[] = {
    {"GET", "/products", ROLE_VIEWER, .read = list_products},
    {"GET", "/products/{sku}", ROLE_VIEWER, .read = get_product},
    {"PUT", "/products/{sku}", ROLE_PRICER, .handle = put_product, .body = BODY_JSON},
    {"PATCH", "/products/{sku}", ROLE_PRICER, .handle = patch_product, .body = BODY_JSON},
    {"DELETE", "/products/{sku}", ROLE_PRICER, .handle = delete_product},
    {"DELETE", "/products/{sku}/scheduled/{id}", ROLE_PRICER, .handle = withdraw_scheduled},
    {0},
};
