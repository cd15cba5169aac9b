/* Products, tags and the price history as CSV downloads, made one piece at a time. */
#include "server/api/api.h"
#include "server/base/clock.h"
#include "server/export/export.h"

static struct export_cursor *cursor_of(struct api_request *request)
{
    return api_state(request, sizeof(struct export_cursor));
}

static void free_cursor(void *cursor)
{
    export_cursor_free(cursor);
}

static void download(struct api_request *request, const char *file_name, api_producer produce)
{
    api_defer(request, free_cursor, cursor_of(request));
    api_download(request, "text/csv; charset=utf-8", file_name, produce);
}

static bool produce_products(struct api_request *request, struct db *db, struct buffer *out, bool *more,
                             struct error *error)
{
    (void)error;
    *more = export_products(cursor_of(request), db, clock_now(), out);
    return true;
}

static bool produce_tags(struct api_request *request, struct db *db, struct buffer *out, bool *more,
                         struct error *error)
{
    (void)error;
    *more = export_tags(cursor_of(request), db, out);
    return true;
}

static bool produce_history(struct api_request *request, struct db *db, struct buffer *out, bool *more,
                            struct error *error)
{
    (void)error;
    *more = export_history(cursor_of(request), db, out);
    return true;
}

static void get_products(struct api_request *request)
{
    download(request, "products.csv", produce_products);
}

static void get_tags(struct api_request *request)
{
    download(request, "tags.csv", produce_tags);
}

static void get_history(struct api_request *request)
{
    download(request, "history.csv", produce_history);
}

const struct api_route export_routes[] = {
    {"GET", "/exports/products.csv", ROLE_VIEWER, .handle = get_products},
    {"GET", "/exports/tags.csv", ROLE_VIEWER, .handle = get_tags},
    {"GET", "/exports/history.csv", ROLE_VIEWER, .handle = get_history},
    {0},
};
