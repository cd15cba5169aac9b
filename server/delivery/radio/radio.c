#include "server/delivery/radio/radio.h"

#include "server/delivery/radio/access_points.h"
#include "server/delivery/radio/exchange.h"
#include "server/delivery/radio/sessions.h"

#include <stdio.h>

static struct radio *radio_of(struct transport *transport)
{
    return CONTAINER_OF(transport, struct radio, transport);
}

static void add_tag(struct transport *transport, struct tag *tag, struct moment now)
{
    struct radio_tag *remote = tag->transport_data = xcalloc(1, sizeof *remote);
    remote->tag = tag;
    tag->contact.expected_at = now.steady;
    sessions_resume(radio_of(transport), remote, now.steady);
}

static void remove_tag(struct transport *transport, struct tag *tag, struct moment now)
{
    sessions_suspend(radio_of(transport), tag->transport_data, now.steady);
    free(tag->transport_data);
    tag->transport_data = NULL;
}

static int64_t expire_session(struct transport *transport, struct tag *tag, struct moment now)
{
    return sessions_expire(radio_of(transport), tag->transport_data, now.steady);
}

static void start_operation(struct transport *transport, struct tag *tag)
{
    exchange_begin(radio_of(transport), tag->transport_data);
}

static int64_t continue_operation(struct transport *transport, struct tag *tag, struct moment now)
{
    (void)transport;
    return exchange_continue(tag->transport_data, now.steady);
}

static void cancel_operation(struct transport *transport, struct tag *tag)
{
    (void)transport;
    exchange_cancel(tag->transport_data);
}

struct radio *radio_new(const struct radio_setup *setup)
{
    struct radio *radio = xcalloc(1, sizeof *radio);
    radio->transport = (struct transport){add_tag,         remove_tag,         expire_session,
                                          start_operation, continue_operation, cancel_operation};
    radio->setup = *setup;
    return radio;
}

struct transport *radio_transport(struct radio *radio)
{
    return &radio->transport;
}

bool radio_open(struct radio *radio, uv_loop_t *loop, const char *listen_address, struct error *error)
{
    struct links_owner owner = access_points_as_link_owner(radio);
    return access_points_load(radio, error) &&
           (radio->links = links_open(loop, listen_address, &owner, error));
}

void radio_stop(struct radio *radio)
{
    access_points_stop(radio);
    links_close(radio->links);
}

void radio_free(struct radio *radio)
{
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(radio->setup.tags, &cursor));) {
        struct radio_tag *remote = tag->transport_data;
        free(remote->pending);
        free(remote);
    }
    sessions_free(radio);
    access_points_free(radio);
    free(radio);
}

void radio_add_serial_port(struct radio *radio, const char *path)
{
    links_add_serial_port(radio->links, path);
}

void radio_reload_access_points(struct radio *radio)
{
    access_points_reload(radio);
}

const char *radio_link_address(const struct radio *radio)
{
    return links_address(radio->links);
}

int64_t radio_run(struct radio *radio, struct moment now)
{
    return access_points_run(radio, now);
}

struct access_point_view radio_view_access_point(const struct radio *radio, uint64_t id)
{
    const struct access_point *access_point = radio_find_access_point(radio, id);
    if (!access_point)
        return (struct access_point_view){0};
    const struct peer *peer = access_point->scheduler.peer;
    struct access_point_view view = {
        .is_online = peer != NULL,
        .is_serial = peer ? links_peer_is_serial(peer) : !access_point->has_key,
        .is_wired_tag = access_point->hello.is_wired_tag,
        .firmware = access_point->hello.firmware,
        .tag_count = access_point->tag_count,
        .last_seen = access_point->seen_time,
    };
    if (peer)
        snprintf(view.address, sizeof view.address, "%s", links_peer_address(peer));
    return view;
}

struct radio_counts radio_counts(const struct radio *radio)
{
    struct radio_counts counts = {.sessions_begun = radio->sessions_begun,
                                  .frames_refused = radio->frames_refused};
    const struct access_point *access_point;
    LIST_FOREACH (access_point, &radio->access_points, next) {
        counts.access_points++;
        counts.access_points_online += access_point->scheduler.peer != NULL;
        counts.exchanges += access_point->exchanges;
    }
    return counts;
}
