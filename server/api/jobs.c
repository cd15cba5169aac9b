/* Runs a handler's work off the loop: read jobs, write jobs, the worker pool and downloads. */
#include "server/api/request.h"

#include "server/base/log.h"

#include <string.h>

struct database_job {
    struct api_request *request;
    api_job job;
    int status;
    void (*committed)(struct api_request *request, json_t *answer);
    json_t *answer;
    char *text;
};

static bool run_job(struct db *db, void *context, struct error *error)
{
    struct database_job *job = context;
    job->answer = job->job(job->request, db, error);
    return job->answer;
}

static bool run_read(struct db *db, void *context, struct error *error)
{
    struct database_job *job = context;
    if (!run_job(db, job, error))
        return false;
    job->text = api_serialise(job->answer);
    json_decref(job->answer);
    return true;
}

static void on_read(void *context, const struct error *error)
{
    struct database_job *job = context;
    if (error) {
        free(job->text);
        api_fail(job->request, error);
    } else {
        api_reply_bytes(job->request, "application/json", job->text, strlen(job->text));
    }
    free(job);
}

void api_read(struct api_request *request, api_job job)
{
    struct database_job read = {.request = request, .job = job};
    storage_read(request->api->context->storage, run_read, on_read, xmemdup(&read, sizeof read));
}

static void on_written(void *context, const struct error *error)
{
    struct database_job *job = context;
    if (error) {
        json_decref(job->answer);
        api_fail(job->request, error);
    } else {
        if (job->committed)
            job->committed(job->request, job->answer);
        api_reply(job->request, job->status, job->answer);
    }
    free(job);
}

void api_write(struct api_request *request, int status, api_job job,
               void (*committed)(struct api_request *request, json_t *answer))
{
    struct database_job write = {.request = request, .job = job, .status = status, .committed = committed};
    storage_write_as(request->api->context->storage, &request->author, run_job, on_written,
                     xmemdup(&write, sizeof write));
}

struct pool_job {
    uv_work_t work;
    struct api_request *request;
    bool (*run)(struct api_request *request, struct error *error);
    api_handler then;
    bool succeeded;
    struct error error;
};

static void run_in_pool(uv_work_t *work)
{
    struct pool_job *job = work->data;
    job->succeeded = job->run(job->request, &job->error);
}

static void on_work_done(uv_work_t *work, int status)
{
    (void)status;
    struct pool_job *job = work->data;
    if (job->succeeded)
        job->then(job->request);
    else
        api_fail(job->request, &job->error);
    free(job);
}

void api_work(struct api_request *request, bool (*work)(struct api_request *request, struct error *error),
              api_handler then)
{
    struct pool_job *job = xmalloc(sizeof *job);
    *job = (struct pool_job){.work.data = job, .request = request, .run = work, .then = then};
    uv_queue_work(request->api->context->loop, &job->work, run_in_pool, on_work_done);
}

struct download {
    struct api_request *request;
    const char *content_type;
    char *file_name;
    api_producer produce;
    struct buffer piece;
    bool more;
};

static void free_download(void *pointer)
{
    struct download *download = pointer;
    buffer_free(&download->piece);
    free(download->file_name);
    free(download);
}

static bool produce_piece(struct db *db, void *context, struct error *error)
{
    struct download *download = context;
    download->more = false;
    buffer_truncate(&download->piece, 0);
    return download->produce(download->request, db, &download->piece, &download->more, error);
}

static void fetch_piece(void *request);

/* The headers wait for the first piece, so that a failure to make it still gets an error status. */
static void on_piece(void *context, const struct error *error)
{
    struct download *download = context;
    struct api_request *request = download->request;
    if (error && !request->status) {
        api_fail(request, error);
        return;
    }
    if (error) {
        log_error("download broken off", "file=%s cause=%s", download->file_name, error->message);
        http_stream_end(request->exchange, false);
        return;
    }
    if (!request->status) {
        request_answered(request, 200);
        request_set_file_name(request, download->file_name);
        api_set_header(request, "Content-Type", download->content_type);
        http_respond_stream(request->exchange, fetch_piece);
    }
    http_stream_write(request->exchange, download->piece.data, download->piece.size);
    if (!download->more)
        http_stream_end(request->exchange, true);
}

static void fetch_piece(void *request)
{
    struct download *download = ((struct api_request *)request)->download;
    storage_read(download->request->api->context->storage, produce_piece, on_piece, download);
}

void api_download(struct api_request *request, const char *content_type, const char *file_name,
                  api_producer produce)
{
    if (!request->exchange) {
        api_refuse(request, ERROR_UNSUPPORTED, "a download needs an HTTP client");
        return;
    }
    struct download download = {request, content_type, xstrdup(file_name), .produce = produce};
    request->download = xmemdup(&download, sizeof download);
    api_defer(request, free_download, request->download);
    fetch_piece(request);
}
