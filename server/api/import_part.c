/* The watched folder of `inkrail serve --import-dir`. It is polled, since a network share sends no events.
 * One file at a time goes from the worker pool (look, read) to a write job and back to the pool (put aside).
 */
#include "server/api/routes/catalog_api.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/base/utf8.h"
#include "server/import/apply/apply.h"
#include "server/import/apply/folder.h"

#define POLL_MS 500
#define RETRY_MS (10 * SECOND_MS)

struct importer {
    struct gateway *gateway;
    struct folder folder;
    uv_timer_t timer;
    uv_work_t work;

    char *name; /* Of the file in hand, or NULL. */
    struct import import;
    struct error failure;
    json_t *report;
};

static void poll_folder(uv_timer_t *timer);

static void rest(struct importer *importer, uint64_t milliseconds)
{
    free(importer->name);
    json_decref(importer->report);
    import_free(&importer->import);
    importer->name = NULL;
    importer->report = NULL;
    importer->failure.kind = ERROR_NONE;
    if (!importer->gateway->stopping)
        uv_timer_start(&importer->timer, poll_folder, milliseconds, 0);
}

static json_int_t count_in(const json_t *report, const char *name)
{
    return json_integer_value(json_object_get(report, name));
}

static void put_aside(uv_work_t *work)
{
    struct importer *importer = work->data;
    bool failed = importer->failure.kind != ERROR_NONE;
    if (failed) {
        json_decref(importer->report);
        importer->report = json_pack("{ss}", "error", importer->failure.message);
        json_object_update_new(importer->report, price_list_describe(&importer->import.list));
        log_warn("file refused", "file=%s cause=%s", importer->name, importer->failure.message);
    } else {
        log_info("file imported", "file=%s created=%lld updated=%lld skipped=%lld", importer->name,
                 count_in(importer->report, "created"), count_in(importer->report, "updated"),
                 count_in(importer->report, "skipped"));
    }
    struct error error;
    if (!folder_put_aside(&importer->folder, importer->name, failed, importer->report, clock_now(), &error))
        log_error("cannot move an imported file aside", "file=%s cause=%s", importer->name, error.message);
}

static void after_putting_aside(uv_work_t *work, int status)
{
    (void)status;
    rest(work->data, 0);
}

static void conclude(void *context, const struct error *error)
{
    struct importer *importer = context;
    bool may_pass = error && (error->kind == ERROR_DISK_FULL || error->kind == ERROR_UNAVAILABLE ||
                              error->kind == ERROR_CONFLICT);
    if (may_pass) {
        log_error("cannot import a file now", "file=%s cause=%s", importer->name, error->message);
        rest(importer, RETRY_MS);
        return;
    }
    if (!error)
        gateway_products_changed(importer->gateway);
    else if (error != &importer->failure)
        importer->failure = *error;
    uv_queue_work(importer->gateway->loop, &importer->work, put_aside, after_putting_aside);
}

static bool apply_job(struct db *db, void *context, struct error *error)
{
    struct importer *importer = context;
    char *author = xasprintf("file:%s", importer->name);
    utf8_repair(author);
    struct catalog_write write = {.db = db, .author = author, .source = "import"};
    catalog_write_begin(&write, "import", clock_now());
    importer->report = import_apply(&importer->import, &write, error);
    free(author);
    return importer->report;
}

static bool prepare_job(struct db *db, void *context, struct error *error)
{
    return import_prepare(context, db, error);
}

static void look_and_read(uv_work_t *work)
{
    struct importer *importer = work->data;
    struct import *import = &importer->import;
    struct buffer file = {0};
    importer->name = folder_next(&importer->folder, clock_steady());
    if (importer->name &&
        storage_read_now(importer->gateway->storage, prepare_job, import, &importer->failure) &&
        folder_read(&importer->folder, importer->name, &file, &importer->failure))
        price_list_read(&file, &import->options, &import->list, &importer->failure);
    buffer_free(&file);
}

static void after_reading(uv_work_t *work, int status)
{
    (void)status;
    struct importer *importer = work->data;
    if (!importer->name || importer->gateway->stopping)
        rest(importer, POLL_MS);
    else if (importer->failure.kind != ERROR_NONE)
        conclude(importer, &importer->failure);
    else
        storage_write(importer->gateway->storage, apply_job, conclude, importer);
}

static void poll_folder(uv_timer_t *timer)
{
    struct importer *importer = timer->data;
    uv_queue_work(importer->gateway->loop, &importer->work, look_and_read, after_reading);
}

static bool start(struct gateway *gateway, struct error *error)
{
    struct folder folder = {.path = flags_text(gateway->flags, "import-dir")};
    if (!folder.path)
        return true;
    if (!folder_open(&folder, error))
        return FAIL_WITHIN(error, "--import-dir: ");
    struct importer *importer = gateway->importer = xcalloc(1, sizeof *importer);
    importer->gateway = gateway;
    importer->folder = folder;
    importer->timer.data = importer->work.data = importer;
    uv_timer_init(gateway->loop, &importer->timer);
    uv_timer_start(&importer->timer, poll_folder, 0, 0);
    return true;
}

static void stop(struct gateway *gateway)
{
    if (gateway->importer)
        uv_close((uv_handle_t *)&gateway->importer->timer, NULL);
}

static void destroy(struct gateway *gateway)
{
    if (gateway->importer)
        folder_close(&gateway->importer->folder);
    free(gateway->importer);
}

static const struct flag flags[] = {
    {"import-dir", "DIR", .help = "Import each price file that is dropped into this folder"},
    {0},
};

const struct gateway_part import_part = {
    .order = ORDER_IMPORT, .flags = flags, .start = start, .stop = stop, .destroy = destroy};
