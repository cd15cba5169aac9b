/* The folder is polled, since a network share sends no events. A file is found and read in the worker
 * pool, applied and recorded in a write job, and moved to done/ or failed/ in the pool again. One step runs
 * at a time, so each has the folder to itself. */
#include "server/import/apply/folder_watcher.h"

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/base/utf8.h"
#include "server/import/apply/apply.h"
#include "server/import/apply/folder.h"
#include "server/import/apply/overtaking.h"
#include "server/import/past/record.h"
#include "server/storage/trusted_time.h"

/* Prompt for someone who has just dropped a file, and light on a network share. */
#define POLL_MS 500
/* After a failure that is not the file's fault, such as a full disk. */
#define RETRY_MS (10 * SECOND_MS)
/* How long files stay in done/ and failed/. */
#define KEPT_MS (30 * DAY_MS)

struct folder_watcher {
    uv_loop_t *loop;
    struct storage *storage;
    struct price_timer *price_timer;
    bool stopping;
    bool is_busy;
    int folder_failure;
    struct folder folder;
    uv_timer_t timer;
    uv_work_t work;
    int64_t prune_asked; /* The instant to prune before, or 0. */
    int64_t pruning;     /* The same, once the pool has been given it. */

    char *name; /* Of the file being imported, or NULL. */
    struct import import;
    struct error failure;
    json_t *report;
    int64_t put_aside_at;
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
        log_warn("file refused", "file=%s cause=%s", watcher->name, watcher->failure.message);
    } else {
        log_info("file imported", "file=%s created=%lld updated=%lld skipped=%lld", watcher->name,
                 count_in(watcher->report, "created"), count_in(watcher->report, "updated"),
                 count_in(watcher->report, "skipped"));
    }
    struct error error;
    if (!folder_put_aside(&watcher->folder, watcher->name, failed, watcher->report, watcher->put_aside_at,
                          &error))
        log_error("cannot move an imported file aside", "file=%s cause=%s", watcher->name, error.message);
}

static void on_moved(uv_work_t *work, int status)
{
    (void)status;
    poll_again_in(work->data, 0);
}

static void retry_later(struct folder_watcher *watcher, const struct error *error)
{
    log_error("cannot import a file now", "file=%s cause=%s", watcher->name ? watcher->name : "",
              error->message);
    poll_again_in(watcher, RETRY_MS);
}

static bool record_job(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct folder_watcher *watcher = context;
    struct import_origin origin = {IMPORT_FROM_FOLDER, .name = watcher->name, .at = clock_now(),
                                   .turn = folder_turn(&watcher->folder, watcher->name)};
    import_record(db, &origin, watcher->report);
    watcher->put_aside_at = storage_age_start(db, origin.at);
    return true;
}

/* A refusal that cannot be recorded leaves the file where it is, so that it does not go unnoticed. */
static void on_recorded(void *context, const struct error *error)
{
    struct folder_watcher *watcher = context;
    if (error)
        retry_later(watcher, error);
    else
        uv_queue_work(watcher->loop, &watcher->work, move_file, on_moved);
}

static void refuse(struct folder_watcher *watcher)
{
    enum error_kind kind = watcher->failure.kind;
    if (kind == ERROR_DISK_FULL || kind == ERROR_UNAVAILABLE || kind == ERROR_CONFLICT) {
        retry_later(watcher, &watcher->failure);
        return;
    }
    json_decref(watcher->report);
    watcher->report = import_refusal(&watcher->import.list, &watcher->failure);
    storage_write(watcher->storage, record_job, on_recorded, watcher);
}

static void on_applied(void *context, const struct error *error)
{
    struct folder_watcher *watcher = context;
    if (error) {
        watcher->failure = *error;
        refuse(watcher);
    } else {
        price_timer_products_changed(watcher->price_timer);
        on_recorded(watcher, NULL);
    }
}

static bool apply_job(struct db *db, void *context, struct error *error)
{
    struct folder_watcher *watcher = context;
    char *author = xasprintf("file:%s", watcher->name);
    utf8_repair(author);
    struct catalog_write write = {.db = db, .author = author, .source = "import"};
    catalog_write_begin(&write, "import", clock_now());
    overtaking_settle(db, &watcher->import.list, folder_turn(&watcher->folder, watcher->name));
    watcher->report = import_apply(&watcher->import, &write, error);
    free(author);
    return watcher->report && record_job(db, watcher, error);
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
    if (watcher->pruning)
        folder_prune(&watcher->folder, watcher->pruning);
    watcher->name = folder_next(&watcher->folder, clock_running());
    if (watcher->name && storage_read_now(watcher->storage, prepare_job, import, &watcher->failure) &&
        folder_read(&watcher->folder, watcher->name, &file, &watcher->failure))
        price_list_read(&file, &import->options, &import->list, &watcher->failure);
    buffer_free(&file);
}

static void take_file(struct folder_watcher *watcher)
{
    if (!watcher->name || watcher->stopping)
        poll_again_in(watcher, POLL_MS);
    else if (watcher->failure.kind != ERROR_NONE)
        refuse(watcher);
    else
        storage_write(watcher->storage, apply_job, on_applied, watcher);
}

static bool save_passed_files(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct folder_watcher *watcher = context;
    size_t count;
    struct passed_file *files = folder_passed_files(&watcher->folder, &count);
    storage_set_passed_files(db, files, count);
    free(files);
    return true;
}

static void on_saved(void *context, const struct error *error)
{
    struct folder_watcher *watcher = context;
    watcher->folder.has_news = error;
    if (error)
        retry_later(watcher, error);
    else
        take_file(watcher);
}

/* A passed file is stored before a later one is applied, so that a restart does not forget which is older. */
static void on_read(uv_work_t *work, int status)
{
    (void)status;
    struct folder_watcher *watcher = work->data;
    watcher->is_busy = watcher->name || watcher->folder.is_waiting;
    watcher->folder_failure = watcher->folder.failure;
    if (watcher->folder.has_news && !watcher->stopping)
        storage_write(watcher->storage, save_passed_files, on_saved, watcher);
    else
        take_file(watcher);
}

static void poll_folder(uv_timer_t *timer)
{
    struct folder_watcher *watcher = timer->data;
    watcher->pruning = watcher->prune_asked;
    watcher->prune_asked = 0;
    uv_queue_work(watcher->loop, &watcher->work, find_and_read, on_read);
}

static void recall(void *folder, const struct passed_file *file)
{
    folder_recall(folder, file);
}

static bool recall_passed_files(struct db *db, void *folder, struct error *error)
{
    (void)error;
    storage_passed_files(db, recall, folder);
    return true;
}

struct folder_watcher *folder_watcher_start(uv_loop_t *loop, struct storage *storage,
                                            struct price_timer *price_timer, const char *path,
                                            struct error *error)
{
    struct folder folder = {.path = path};
    if (!folder_open(&folder, error) || !storage_read_now(storage, recall_passed_files, &folder, error)) {
        folder_close(&folder);
        return NULL;
    }
    struct folder_watcher *watcher = xmalloc(sizeof *watcher);
    *watcher = (struct folder_watcher){
        .loop = loop, .storage = storage, .price_timer = price_timer, .is_busy = true, .folder = folder};
    watcher->timer.data = watcher->work.data = watcher;
    uv_timer_init(loop, &watcher->timer);
    uv_timer_start(&watcher->timer, poll_folder, 0, 0);
    return watcher;
}

bool folder_watcher_is_busy(const struct folder_watcher *watcher)
{
    return watcher->is_busy;
}

int folder_watcher_failure(const struct folder_watcher *watcher)
{
    return watcher->folder_failure;
}

void folder_watcher_prune(struct folder_watcher *watcher, int64_t trusted_time)
{
    watcher->prune_asked = trusted_time - KEPT_MS;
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
