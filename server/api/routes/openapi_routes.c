/* /openapi.json: the fragments of server/api/openapi/ put together, and completed from the route table. */
#include "server/api/router.h"
#include "server/api/routes/routes.h"
#include "server/base/embedded.h"

#include <ctype.h>

extern const struct embedded_file openapi_fragments[];

/* The object under `name`, made if it is not there. */
static json_t *object_in(json_t *parent, const char *name)
{
    if (!json_object_get(parent, name))
        json_object_set_new(parent, name, json_object());
    return json_object_get(parent, name);
}

/* Adds what the route table knows, so that the document cannot disagree with it. */
static void add_route(json_t *paths, const struct api_route *route)
{
    char *path = xasprintf("%s%s", route->at_root ? "" : API_PREFIX, *route->path == '*' ? "/" : route->path);
    json_t *item = object_in(paths, path);
    free(path);

    char method[sizeof "OPTIONS"] = {0}; /* The longest of HTTP's methods. */
    for (size_t i = 0; route->method[i]; i++)
        method[i] = (char)tolower(route->method[i]);
    json_t *operation = object_in(item, method);
    json_object_set_new(operation, "x-role", json_string(role_name(route->role)));
    if (route->body != BODY_NONE)
        json_object_set_new(operation, "x-body-limit", json_integer((json_int_t)route_body_limit(route)));
    if (route->role == ROLE_NONE)
        json_object_set_new(operation, "security", json_array());
    json_object_set_new(object_in(operation, "responses"), "default",
                        json_pack("{s:s}", "$ref", "#/components/responses/Problem"));
}

static json_t *assemble(struct api_request *request, struct db *db, struct error *error)
{
    (void)request, (void)db;
    json_t *document = json_object();
    for (const struct embedded_file *file = openapi_fragments; file->name; file++) {
        json_error_t why;
        json_t *fragment = json_loads(file->data, JSON_REJECT_DUPLICATES, &why);
        if (!fragment) {
            error_set(error, ERROR_INTERNAL, "%s, line %d: %s", file->name, why.line, why.text);
            json_decref(document);
            return NULL;
        }
        json_object_update_recursive(document, fragment);
        json_decref(fragment);
    }
    json_object_set_new(object_in(document, "info"), "version", json_string(INKRAIL_VERSION));
    for (const struct api_route *const *table = api_route_tables; *table; table++) {
        for (const struct api_route *route = *table; route->method; route++)
            add_route(object_in(document, "paths"), route);
    }
    return document;
}

const struct api_route openapi_routes[] = {
    {"GET", "/openapi.json", ROLE_NONE, .read = assemble, .at_root = true},
    {0},
};
