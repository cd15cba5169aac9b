/* What monitoring systems ask for: /healthz and /metrics. */
#include "server/api/request.h"
#include "server/base/metrics.h"
#include "server/storage/settings.h"

#include <sys/statvfs.h>

/* A read job shows that the loop, a reading thread and the database all work. */
static json_t *check_health(struct api_request *request, struct db *db, struct error *error)
{
    bool only_reads = false;
    struct error cause;
    if (!api_query_flag(request, "only_reads", &only_reads, error))
        return NULL;
    json_decref(storage_settings(db));
    if (!only_reads && !storage_can_write(api_context(request)->storage, &cause)) {
        /* Anybody may ask, so the cause itself is left to the log. */
        error_set(error, ERROR_UNAVAILABLE, "the gateway cannot write to its database%s",
                  cause.kind == ERROR_DISK_FULL ? ": the disk is full" : "");
        return NULL;
    }
    return json_pack("{s:s}", "status", "ok");
}

static void add_http_metrics(const struct api *api, struct buffer *out)
{
    metrics_family(out, "http_responses_total", "counter", "HTTP responses, by class of status.");
    for (size_t digit = 2; digit < COUNT_OF(api->responses); digit++) {
        const char class[] = {(char)('0' + digit), 'x', 'x', '\0'};
        metrics_sample(out, "http_responses_total", "status", class, (double)api->responses[digit]);
    }
    metrics_gauge(out, "http_connections", "Open HTTP connections.",
                  (double)http_server_connections(api->server));
    metrics_gauge(out, "http_requests_waiting", "Requests held by ?wait=.", (double)api->long_polls.count);
    metrics_gauge(out, "event_streams", "Open streams of /events.", (double)api->event_streams);
}

static void add_storage_metrics(const struct api_context *context, struct buffer *out)
{
    struct storage_counts counts = storage_counts(context->storage);
    metrics_counter(out, "database_writes_total", "Changes sent to the database.", (double)counts.writes);
    metrics_counter(out, "database_commits_total", "Commits; changes share them.", (double)counts.commits);
    metrics_counter(out, "database_failures_total", "Reads and changes that the disk or the database failed.",
                    (double)counts.failures);
    struct statvfs disk;
    if (statvfs(context->data_dir, &disk) == 0)
        metrics_gauge(out, "disk_free_bytes", "Room left on the data folder's disk.",
                      (double)disk.f_bavail * (double)disk.f_frsize);
}

static void get_metrics(struct api_request *request)
{
    const struct api_context *context = api_context(request);
    struct buffer out = {0};
    metrics_family(&out, "build_info", "gauge", "Always 1; the label is the gateway's version.");
    metrics_sample(&out, "build_info", "version", INKRAIL_VERSION, 1);
    size_t resident;
    if (uv_resident_set_memory(&resident) == 0)
        metrics_gauge(&out, "resident_memory_bytes", "Memory that the gateway occupies.", (double)resident);
    add_http_metrics(request->api, &out);
    add_storage_metrics(context, &out);
    context->add_service_metrics(context->gateway, &out);
    api_reply_bytes(request, "text/plain; version=0.0.4; charset=utf-8", out.data, out.size);
}

const struct api_route monitoring_routes[] = {
    {"GET", "/healthz", ROLE_NONE, .read = check_health, .at_root = true},
    {"GET", "/metrics", ROLE_VIEWER, .handle = get_metrics, .at_root = true},
    {0},
};
