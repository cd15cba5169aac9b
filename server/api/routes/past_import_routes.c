/* Past imports, which import_routes.c and the watched folder make, and the lists that come to that folder. */
#include "server/api/api.h"
#include "server/storage/audit.h"
#include "server/storage/folder_lists.h"
#include "server/storage/imports.h"

#include <inttypes.h>

static json_t *list_imports(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t before = INT64_MAX;
    int source = -1;
    if (!api_page_by_id(request, &page, &before, error) ||
        !field_choice(api_queries(request), "source", FIELD_OPTIONAL, import_source_names, &source, error))
        return NULL;
    int64_t total;
    json_t *imports = storage_imports(db, source < 0 ? NULL : import_source_names[source], before, page.q,
                                      page.limit + 1, &total);
    return api_list_by(&page, imports, total, "id");
}

static json_t *get_import(struct api_request *request, struct db *db, struct error *error)
{
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    json_t *import = storage_import(db, id);
    if (!import)
        error_set(error, ERROR_NOT_FOUND, "id: there is no import %" PRId64 ", or it is no longer kept", id);
    return import;
}

static json_t *list_folder_lists(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t after = 0;
    if (!api_page_by_id(request, &page, &after, error))
        return NULL;
    int64_t total;
    json_t *lists = storage_folder_lists(db, after, page.q, page.limit + 1, &total);
    return api_list_by(&page, lists, total, "id");
}

static json_t *forget_list(struct api_request *request, struct db *db, struct error *error)
{
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    char *name = storage_delete_folder_list(db, id);
    if (!name) {
        error_set(error, ERROR_NOT_FOUND, "id: there is no list %" PRId64, id);
        return NULL;
    }
    storage_audit(db, "list.forgotten", name, NULL);
    storage_emit(db, "imports.changed", json_object());
    free(name);
    return json_null();
}

static void delete_list(struct api_request *request)
{
    api_write(request, 204, forget_list, NULL);
}

const struct api_route past_import_routes[] = {
    {"GET", "/imports", ROLE_VIEWER, .read = list_imports},
    {"GET", "/imports/{id}", ROLE_VIEWER, .read = get_import},
    {"GET", "/imports/lists", ROLE_VIEWER, .read = list_folder_lists},
    {"DELETE", "/imports/lists/{id}", ROLE_PRICER, .handle = delete_list},
    {0},
};
