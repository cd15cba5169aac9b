/* Long polls: requests that wait, with a timer, for something to happen. */
#include "server/api/request.h"

enum {
    /* Further ones wait only briefly, so that long polls never take up all connections. */
    MAX_LONG_POLLS = HTTP_MAX_CONNECTIONS / 2,
    SHORTENED_WAIT_MS = 1000, /* Not 0, or their clients would ask again without a pause. */
};

struct long_poll {
    uv_timer_t timer;
    struct api_request *request;
    api_handler expired;
};

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

void long_poll_cancel(struct api_request *request)
{
    if (!request->long_poll)
        return;
    map_remove(&request->api->long_polls, &request->long_poll, sizeof(struct long_poll *));
    uv_close((uv_handle_t *)&request->long_poll->timer, on_closed);
    request->long_poll = NULL;
    request->on_client_left = NULL;
}

static void on_expired(uv_timer_t *timer)
{
    struct long_poll *long_poll = timer->data;
    long_poll_cancel(long_poll->request);
    long_poll->expired(long_poll->request);
}

/* 1 ms and not 0: in libuv 1.44, a 0 ms timer that is restarted from its own callback starves the loop. */
static void expire_soon(struct api_request *request)
{
    uv_timer_start(&request->long_poll->timer, on_expired, 1, 0);
}

void api_long_poll(struct api_request *request, int64_t milliseconds, api_handler expired)
{
    long_poll_cancel(request);
    struct api *api = request->api;
    struct long_poll *long_poll = xmalloc(sizeof *long_poll);
    *long_poll = (struct long_poll){.timer.data = long_poll, .request = request, .expired = expired};
    request->long_poll = long_poll;
    request->on_client_left = expire_soon;
    map_put(&api->long_polls, &long_poll, sizeof(struct long_poll *), long_poll);
    uv_timer_init(api->context->loop, &long_poll->timer);
    if (api->long_polls.count > MAX_LONG_POLLS && milliseconds > SHORTENED_WAIT_MS)
        milliseconds = SHORTENED_WAIT_MS;
    uv_timer_start(&long_poll->timer, on_expired, api->stopping || milliseconds < 1 ? 1 : milliseconds, 0);
}

void long_poll_expire_all(struct api *api)
{
    size_t cursor = 0;
    for (struct long_poll *long_poll; (long_poll = map_next(&api->long_polls, &cursor));)
        expire_soon(long_poll->request);
}
