/* Reading the audit trail. Each write job adds its own entries: see server/storage/audit.h. */
#include "server/api/api.h"
#include "server/storage/audit.h"

#include <inttypes.h>

static json_t *list_entries(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t before = INT64_MAX;
    if (!api_page_by_id(request, &page, &before, error))
        return NULL;
    int64_t total;
    json_t *entries = storage_audit_entries(db, before, page.q, page.limit + 1, &total);
    return api_list_by(&page, entries, total, "id");
}

static json_t *get_entry(struct api_request *request, struct db *db, struct error *error)
{
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    json_t *entry = storage_audit_entry(db, id);
    if (!entry)
        error_set(error, ERROR_NOT_FOUND, "id: the audit trail has no entry %" PRId64, id);
    return entry;
}

const struct api_route audit_routes[] = {
    {"GET", "/audit", ROLE_ADMIN, .read = list_entries},
    {"GET", "/audit/{id}", ROLE_ADMIN, .read = get_entry},
    {0},
};
