/* Importing a price list or a list of tags from an uploaded file. */
#include <errno.h>
#include <unistd.h>

#include "server/api/routes/catalog_api.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/import/apply/apply.h"
#include "server/import/past/record.h"
#include "server/import/tag_list.h"
#include "server/storage/updates.h"
#include "server/tags/enrolment.h"

/* The file is parsed in the worker pool, so the write job delays other writes only while it stores the
 * rows. */
struct import_upload {
    struct import import;
    struct tag_list tags;
    struct error refusal; /* Why the price list was refused. The answer then also says how it was read. */
    json_t *answer;
};

static struct import_upload *upload_of(struct api_request *request)
{
    return api_state(request, sizeof(struct import_upload));
}

static void free_upload(void *pointer)
{
    struct import_upload *upload = pointer;
    import_free(&upload->import);
    tag_list_free(&upload->tags);
    json_decref(upload->answer);
}

static bool prepare_job(struct db *db, void *context, struct error *error)
{
    return import_prepare(context, db, error);
}

static bool load_body(struct api_request *request, struct buffer *file, struct error *error)
{
    struct import *import = &upload_of(request)->import;
    import->query = api_queries(request);
    if (!storage_read_now(api_context(request)->storage, prepare_job, import, error))
        return false;
    size_t size;
    int descriptor = api_file(request, &size);
    char *bytes = buffer_extend(file, size);
    for (size_t done = 0; done < size;) {
        ssize_t count = read(descriptor, bytes + done, size - done);
        if (count <= 0 && errno != EINTR) {
            buffer_free(file);
            return FAIL_ERRNO(error, "cannot read the upload");
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* Only the chain makes requests from inside the gateway, which have no client. */
static bool record_job(struct db *db, void *request, struct error *error)
{
    (void)error;
    const struct author *author = api_author(request);
    struct import_origin origin = {author->client ? IMPORT_FROM_API : IMPORT_FROM_CHAIN, author->name,
                                   api_query(request, "name"), .at = clock_now()};
    import_record(db, &origin, upload_of(request)->answer);
    return true;
}

static bool import_job(struct db *db, void *context, struct error *error)
{
    struct import_upload *upload = upload_of(context);
    struct catalog_write write = {.source = "import", .dry_run = upload->import.options.dry_run};
    if (!api_catalog_write(context, db, "import", &write, error))
        return false;
    upload->answer = import_apply(&upload->import, &write, error);
    if (!upload->answer)
        return false;
    if (api_author(context)->import_answer)
        *api_author(context)->import_answer = upload->answer;
    import_free(&upload->import);
    return write.dry_run || record_job(db, context, error);
}

/* A dry run writes nothing, so it is completed here, in a read transaction. */
static bool read_prices(struct api_request *request, struct error *error)
{
    struct import_upload *upload = upload_of(request);
    struct import *import = &upload->import;
    struct buffer file = {0};
    if (!load_body(request, &file, error))
        return false;
    if (price_list_read(&file, &import->options, &import->list, &upload->refusal) && import->options.dry_run)
        storage_read_now(api_context(request)->storage, import_job, request, &upload->refusal);
    return true;
}

static void answer_refusal(void *context, const struct error *unrecorded)
{
    struct import_upload *upload = upload_of(context);
    if (unrecorded) {
        log_error("cannot record a refused import", "cause=%s", unrecorded->message);
        json_object_del(upload->answer, "id");
    }
    json_object_del(upload->answer, "error"); /* The problem document has it as "detail". */
    api_fail_with(context, &upload->refusal, json_incref(upload->answer));
}

/* A failure of the gateway's own, such as a full disk, is not recorded: the file will be sent again. */
static void refuse_prices(struct api_request *request, const struct error *error)
{
    struct import_upload *upload = upload_of(request);
    if (error != &upload->refusal)
        upload->refusal = *error;
    json_decref(upload->answer);
    upload->answer = import_refusal(&upload->import.list, error);
    if (upload->import.options.dry_run || error->kind >= ERROR_INTERNAL)
        answer_refusal(request, NULL);
    else
        storage_write(api_context(request)->storage, record_job, answer_refusal, request);
}

static void answer_prices(void *context, const struct error *error)
{
    struct import_upload *upload = upload_of(context);
    if (error) {
        refuse_prices(context, error);
        return;
    }
    if (json_is_integer(json_object_get(upload->answer, "update")))
        price_timer_products_changed(api_context(context)->price_timer);
    api_reply(context, 200, json_incref(upload->answer));
}

static void apply_prices(struct api_request *request)
{
    struct import_upload *upload = upload_of(request);
    if (upload->refusal.kind != ERROR_NONE || upload->answer)
        answer_prices(request, upload->refusal.kind != ERROR_NONE ? &upload->refusal : NULL);
    else
        storage_write_as(api_context(request)->storage, api_author(request), import_job, answer_prices,
                         request);
}

static void post_prices(struct api_request *request)
{
    api_defer(request, free_upload, upload_of(request));
    api_work(request, read_prices, apply_prices);
}

static bool read_tags(struct api_request *request, struct error *error)
{
    struct import_upload *upload = upload_of(request);
    struct buffer file = {0};
    if (!load_body(request, &file, error) ||
        !tag_list_read(&file, &upload->import.options, &upload->tags, error))
        return false;
    return !upload->tags.has_keys || api_role(request) >= ROLE_ADMIN ||
           FAIL(error, ERROR_FORBIDDEN, "key: only an administrator can enrol tags");
}

/* All or nothing, like POST /tags. A dry run does the same work and then fails with ERROR_PRECONDITION,
 * which undoes it; answer_tags() treats that as success. */
static bool tags_job(struct db *db, void *context, struct error *error)
{
    struct import_upload *upload = upload_of(context);
    struct enrolment enrolment = {.now = clock_now()};
    enrolment.update = storage_update_open(db, "link", api_author(context)->name, enrolment.now);
    for (size_t i = 0; i < json_array_size(upload->tags.entries); i++) {
        const json_t *entry = json_array_get(upload->tags.entries, i);
        if (!(json_object_get(entry, "key") ? enrolment_add : enrolment_change)(db, &enrolment, entry,
                                                                                error)) {
            error->kind = error->kind == ERROR_NOT_FOUND ? ERROR_INVALID : error->kind;
            return FAIL_WITHIN(error, "row %u, ", upload->tags.rows[i]);
        }
    }
    bool dry_run = upload->import.options.dry_run;
    upload->answer = json_pack("{sI sI sI so}", "created", (json_int_t)enrolment.created, "updated",
                               (json_int_t)enrolment.updated, "unchanged", (json_int_t)enrolment.unchanged,
                               "update", dry_run ? json_null() : json_integer(enrolment.update));
    return !dry_run || FAIL(error, ERROR_PRECONDITION, "dry run");
}

static void answer_tags(void *context, const struct error *error)
{
    struct import_upload *upload = upload_of(context);
    if (error && error->kind != ERROR_PRECONDITION)
        api_fail(context, error);
    else
        api_reply(context, 200, json_incref(upload->answer));
}

static void apply_tags(struct api_request *request)
{
    storage_write_as(api_context(request)->storage, api_author(request), tags_job, answer_tags, request);
}

static void post_tags(struct api_request *request)
{
    api_defer(request, free_upload, upload_of(request));
    api_work(request, read_tags, apply_tags);
}

const struct api_route import_routes[] = {
    {"POST", "/imports", ROLE_PRICER, .handle = post_prices, .body = BODY_FILE,
     .body_limit = IMPORT_MAX_FILE},
    {"POST", "/imports/tags", ROLE_PRICER, .handle = post_tags, .body = BODY_FILE,
     .body_limit = BODY_LIMIT_BATCH},
    {0},
};
