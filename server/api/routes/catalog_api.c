#include "server/api/routes/catalog_api.h"

#include "server/base/clock.h"

bool api_catalog_write(struct api_request *request, struct db *db, const char *kind,
                       struct catalog_write *write, struct error *error)
{
    int scope = -1;
    if (!field_choice(api_queries(request), "price_source", FIELD_OPTIONAL, FIELD_NAMES("store", "chain"),
                      &scope, error))
        return false;
    write->db = db;
    write->author = api_author(request)->name;
    write->stated_at = api_author(request)->stated_at;
    write->scope = scope == SCOPE_CHAIN ? SCOPE_CHAIN : SCOPE_STORE;
    write->overrides_chain = scope == SCOPE_STORE;
    if (scope == SCOPE_CHAIN)
        write->source = "chain";
    else if (!write->source)
        write->source = "api";
    catalog_write_begin(write, kind, clock_now());
    return catalog_expect_currency(
        &write->settings, json_string_value(json_object_get(api_queries(request), "currency")), error);
}

void api_products_changed(struct api_request *request, json_t *answer)
{
    (void)answer;
    price_timer_products_changed(api_context(request)->price_timer);
}
