/* api_call(): requests from inside the process. A store applies its chain's messages this way. */
#include "server/api/request.h"

#include "server/base/file.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void on_closed(uv_handle_t *handle)
{
    struct api_request *request = handle->data;
    free(handle);
    json_t *answer = request->call_answer.data ? json_loads(request->call_answer.data, 0, NULL) : NULL;
    request->call_done(request->call_context, request->status, answer);
    json_decref(answer);
    if (request->body.file >= 0)
        close(request->body.file);
    request_free(request);
}

void call_finish(struct api_request *request)
{
    /* A handle's close callback is libuv's plainest way to run something once, a little later. */
    uv_idle_t *handle = xmalloc(sizeof *handle);
    uv_idle_init(request->api->context->loop, handle);
    handle->data = request;
    uv_close((uv_handle_t *)handle, on_closed);
}

/* Stores the body in the form that the route expects, as the HTTP server would. */
static bool copy_body(struct api_request *request, const void *body, size_t size, struct error *error)
{
    const struct api_route *route = request->match.route;
    if (size > route_body_limit(route))
        return FAIL(error, ERROR_TOO_LARGE, "the body is larger than this route's limit of %zu bytes",
                    route_body_limit(route));
    request->body.size = size;
    if (route->body != BODY_FILE) {
        char *copy = xmemdup(body, size);
        api_defer(request, free, copy);
        request->body.data = copy;
        return true;
    }
    int file = request->body.file = memfd_create("body", MFD_CLOEXEC);
    return (file >= 0 && file_write_all(file, body, size) && lseek(file, 0, SEEK_SET) == 0) ||
           FAIL_ERRNO(error, "cannot keep the body");
}

void api_call(struct api *api, const struct author *author, const char *method, const char *path,
              const void *body, size_t body_size, api_call_done done, void *context)
{
    struct api_request *request = request_new(api);
    request->author = *author;
    request->caller.role = ROLE_ADMIN;
    request->call_done = done;
    request->call_context = context;

    struct error error;
    char *target = xasprintf(API_PREFIX "%s", path);
    bool readable = route_match(api->tables, method, target, &request->match, &error);
    free(target);
    if (!request_admit(request, method, readable ? NULL : &error))
        return;
    if (copy_body(request, body, body_size, &error))
        request_run(request);
    else
        api_fail(request, &error);
}
