/* Listing, making, downloading and deleting backups. */
#include "server/api/request.h"
#include "server/backup/backups.h"
#include "server/base/log.h"
#include "server/storage/audit.h"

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

struct backup_request {
    const char *name;
    json_t *made; /* After a POST. */
    int file;     /* For a download. */
    const char *action;
    api_handler after_audit;
};

static struct backup_request *state_of(struct api_request *request)
{
    return api_state(request, sizeof(struct backup_request));
}

static bool add_to_trail(struct db *db, void *request, struct error *error)
{
    (void)error;
    storage_audit(db, state_of(request)->action, state_of(request)->name, NULL);
    return true;
}

/* A backup must be fetched or deleted most of all when the disk is full, so the log must then suffice. */
static void on_audited(void *request, const struct error *error)
{
    const struct backup_request *state = state_of(request);
    if (error)
        log_error("missing from the audit trail", "action=%s subjects=%s caller=%s client=%s cause=%s",
                  state->action, state->name, api_author(request)->name,
                  api_author(request)->client ? api_author(request)->client : "", error->message);
    state->after_audit(request);
}

/* A backup is a file, so its entry has a commit of its own. */
static void audit_then(struct api_request *request, const char *action, api_handler then)
{
    struct backup_request *state = state_of(request);
    state->action = action;
    state->name =
        state->made ? json_string_value(json_object_get(state->made, "name")) : api_param(request, "name");
    state->after_audit = then;
    storage_write_as(api_context(request)->storage, api_author(request), add_to_trail, on_audited, request);
}

static void publish_and_reply(struct api_request *request)
{
    events_publish(api_context(request)->events, "backups.changed", json_object());
    api_reply(request, state_of(request)->made ? 201 : 204, state_of(request)->made);
}

static bool make_backup(struct api_request *request, struct error *error)
{
    state_of(request)->made =
        backups_make(api_context(request)->data_dir, api_context(request)->database_path, "manual", error);
    return state_of(request)->made;
}

static void on_made(struct api_request *request)
{
    audit_then(request, "backup.made", publish_and_reply);
}

static void post_backup(struct api_request *request)
{
    api_work(request, make_backup, on_made);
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

static void on_removed(struct api_request *request)
{
    audit_then(request, "backup.deleted", publish_and_reply);
}

static void delete_backup(struct api_request *request)
{
    api_work(request, remove_backup, on_removed);
}

static void send_backup(struct api_request *request)
{
    struct stat status = {0};
    fstat(state_of(request)->file, &status);
    request_set_file_name(request, api_param(request, "name"));
    api_set_header(request, "Content-Type", "application/vnd.sqlite3");
    request_answered(request, 200);
    http_respond_file(request->exchange, state_of(request)->file, status.st_size);
}

static void download_backup(struct api_request *request)
{
    struct error error = {.kind = ERROR_UNSUPPORTED, .message = "a download needs an HTTP client"};
    const char *path = request->exchange ? find_backup(request, &error) : NULL;
    int file = state_of(request)->file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        if (path)
            error_set_errno(&error, "cannot read the backup");
        api_fail(request, &error);
    } else if (strcmp(http_method(request->exchange), "HEAD") == 0) {
        send_backup(request);
    } else {
        audit_then(request, "backup.downloaded", send_backup);
    }
}

const struct api_route backups_routes[] = {
    {"GET", "/backups", ROLE_ADMIN, .read = list_backups},
    {"POST", "/backups", ROLE_ADMIN, .handle = post_backup},
    {"GET", "/backups/{name}", ROLE_ADMIN, .handle = download_backup},
    {"DELETE", "/backups/{name}", ROLE_ADMIN, .handle = delete_backup},
    {0},
};
