/* Listing, making, downloading and deleting backups. */
#include "server/api/request.h"
#include "server/backup/backups.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static json_t *list_backups(struct api_request *request, struct db *db, struct error *error)
{
    (void)db;
    struct page page;
    if (!api_page(request, &page, error))
        return NULL;
    if (page.after && !backups_is_name(page.after)) {
        page_refuse_cursor(error);
        return NULL;
    }
    json_t *all = backups_list(api_context(request)->data_dir);
    json_t *items = json_array();
    int64_t total = 0;
    for (size_t i = 0; i < json_array_size(all); i++) {
        json_t *backup = json_array_get(all, i);
        const char *name = json_string_value(json_object_get(backup, "name"));
        bool matches = !page.q || strcasestr(name, page.q);
        total += matches;
        if (matches && (!page.after || backups_compare_names(name, page.after) > 0))
            json_array_append(items, backup);
    }
    json_decref(all);
    return api_list_by(&page, items, total, "name");
}

/* The new backup after a POST; NULL after a DELETE. */
static json_t **answer_of(struct api_request *request)
{
    return api_state(request, sizeof(json_t *));
}

static void publish_and_reply(struct api_request *request)
{
    events_publish(api_context(request)->events, "backups.changed", json_object());
    api_reply(request, *answer_of(request) ? 201 : 204, *answer_of(request));
}

static bool make_backup(struct api_request *request, struct error *error)
{
    *answer_of(request) =
        backups_make(api_context(request)->data_dir, api_context(request)->database_path, "manual", error);
    return *answer_of(request);
}

static void post_backup(struct api_request *request)
{
    api_work(request, make_backup, publish_and_reply);
}

static char *find_backup(struct api_request *request, struct error *error)
{
    char *path = backups_path(api_context(request)->data_dir, api_param(request, "name"), error);
    api_defer(request, free, path);
    return path;
}

static bool remove_backup(struct api_request *request, struct error *error)
{
    const char *path = find_backup(request, error);
    return path && (unlink(path) == 0 || FAIL_ERRNO(error, "cannot delete the backup"));
}

static void delete_backup(struct api_request *request)
{
    api_work(request, remove_backup, publish_and_reply);
}

static void download_backup(struct api_request *request)
{
    struct error error = {.kind = ERROR_UNSUPPORTED, .message = "a download needs an HTTP client"};
    const char *path = request->exchange ? find_backup(request, &error) : NULL;
    int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        if (path)
            error_set_errno(&error, "cannot read the backup");
        api_fail(request, &error);
        return;
    }
    struct stat status = {0};
    fstat(file, &status);
    request_set_file_name(request, api_param(request, "name"));
    api_set_header(request, "Content-Type", "application/vnd.sqlite3");
    request_answered(request, 200);
    http_respond_file(request->exchange, file, status.st_size);
}

const struct api_route backups_routes[] = {
    {"GET", "/backups", ROLE_ADMIN, .read = list_backups},
    {"POST", "/backups", ROLE_ADMIN, .handle = post_backup},
    {"GET", "/backups/{name}", ROLE_ADMIN, .handle = download_backup},
    {"DELETE", "/backups/{name}", ROLE_ADMIN, .handle = delete_backup},
    {0},
};
