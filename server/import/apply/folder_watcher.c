/* The folder is polled, since a network share sends no events. A file is found and read in the worker
 * pool, applied in a write job, and moved to done/ or failed/ in the pool again. */
#include "server/import/apply/folder_watcher.h"

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/base/utf8.h"
#include "server/import/apply/apply.h"
#include "server/import/apply/folder.h"

/* Prompt for someone who has just dropped a file, and light on a network share. */
#define POLL_MS 500
/* After a failure that is not the file's fault, such as a full disk. */
#define RETRY_MS (10 * SECOND_MS)

struct folder_watcher {
    uv_loop_t *loop;
    struct storage *storage;
    struct price_timer *price_timer;
    bool stopping;
    struct folder folder;
    uv_timer_t timer;
    uv_work_t work;

    char *name; /* Of the file being imported, or NULL. */
    struct import import;
    struct error failure;
    json_t *report;
};

static void poll_folder(uv_timer_t *timer);

/* Also releases the current file. */
static void poll_again_in(struct folder_watcher *watcher, uint64_t milliseconds)
{
    free(watcher->name);
    json_decref(watcher->report);
    import_free(&watcher->import);
    watcher->name = NULL;
    watcher->report = NULL;
    watcher->failure.kind = ERROR_NONE;
    if (!watcher->stopping)
        uv_timer_start(&watcher->timer, poll_folder, milliseconds, 0);
}

static json_int_t count_in(const json_t *report, const char *name)
{
    return json_integer_value(json_object_get(report, name));
}

static void move_file(uv_work_t *work)
{
    struct folder_watcher *watcher = work->data;
    bool failed = watcher->failure.kind != ERROR_NONE;
    if (failed) {
        json_decref(watcher->report);
        watcher->report = json_pack("{ss}", "error", watcher->failure.message);
        json_object_update_new(watcher->report, price_list_describe(&watcher->import.list));
        log_warn("file refused", "file=%s cause=%s", watcher->name, watcher->failure.message);
    } else {
        log_info("file imported", "file=%s created=%lld updated=%lld skipped=%lld", watcher->name,
                 count_in(watcher->report, "created"), count_in(watcher->report, "updated"),
                 count_in(watcher->report, "skipped"));
    }
    struct error error;
    if (!folder_put_aside(&watcher->folder, watcher->name, failed, watcher->report, clock_now(), &error))
        log_error("cannot move an imported file aside", "file=%s cause=%s", watcher->name, error.message);
}

static void on_moved(uv_work_t *work, int status)
{
    (void)status;
    poll_again_in(work->data, 0);
}

static void on_imported(void *context, const struct error *error)
{
    struct folder_watcher *watcher = context;
    bool is_temporary = error && (error->kind == ERROR_DISK_FULL || error->kind == ERROR_UNAVAILABLE ||
                                  error->kind == ERROR_CONFLICT);
    if (is_temporary) {
        log_error("cannot import a file now", "file=%s cause=%s", watcher->name, error->message);
        poll_again_in(watcher, RETRY_MS);
        return;
    }
    if (!error)
        price_timer_products_changed(watcher->price_timer);
    else if (error != &watcher->failure)
        watcher->failure = *error;
    uv_queue_work(watcher->loop, &watcher->work, move_file, on_moved);
}

static bool apply_job(struct db *db, void *context, struct error *error)
{
    struct folder_watcher *watcher = context;
    char *author = xasprintf("file:%s", watcher->name);
    utf8_repair(author);
    struct catalog_write write = {.db = db, .author = author, .source = "import"};
    catalog_write_begin(&write, "import", clock_now());
    watcher->report = import_apply(&watcher->import, &write, error);
    free(author);
    return watcher->report;
}

static bool prepare_job(struct db *db, void *context, struct error *error)
{
    return import_prepare(context, db, error);
}

static void find_and_read(uv_work_t *work)
{
    struct folder_watcher *watcher = work->data;
    struct import *import = &watcher->import;
    struct buffer file = {0};
    watcher->name = folder_next(&watcher->folder, clock_steady());
    if (watcher->name && storage_read_now(watcher->storage, prepare_job, import, &watcher->failure) &&
        folder_read(&watcher->folder, watcher->name, &file, &watcher->failure))
        price_list_read(&file, &import->options, &import->list, &watcher->failure);
    buffer_free(&file);
}

static void on_read(uv_work_t *work, int status)
{
    (void)status;
    struct folder_watcher *watcher = work->data;
    if (!watcher->name || watcher->stopping)
        poll_again_in(watcher, POLL_MS);
    else if (watcher->failure.kind != ERROR_NONE)
        on_imported(watcher, &watcher->failure);
    else
        storage_write(watcher->storage, apply_job, on_imported, watcher);
}

static void poll_folder(uv_timer_t *timer)
{
    struct folder_watcher *watcher = timer->data;
    uv_queue_work(watcher->loop, &watcher->work, find_and_read, on_read);
}

struct folder_watcher *folder_watcher_start(uv_loop_t *loop, struct storage *storage,
                                            struct price_timer *price_timer, const char *path,
                                            struct error *error)
{
    struct folder folder = {.path = path};
    if (!folder_open(&folder, error))
        return NULL;
    struct folder_watcher *watcher = xmalloc(sizeof *watcher);
    *watcher = (struct folder_watcher){
        .loop = loop, .storage = storage, .price_timer = price_timer, .folder = folder};
    watcher->timer.data = watcher->work.data = watcher;
    uv_timer_init(loop, &watcher->timer);
    uv_timer_start(&watcher->timer, poll_folder, 0, 0);
    return watcher;
}

void folder_watcher_stop(struct folder_watcher *watcher)
{
    watcher->stopping = true;
    uv_close((uv_handle_t *)&watcher->timer, NULL);
}

void folder_watcher_destroy(struct folder_watcher *watcher)
{
    folder_close(&watcher->folder);
    free(watcher);
}
