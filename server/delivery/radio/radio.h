/* The transport for Inkrail's own access points and wired tags: the link, sessions, and each access point's
 * queue of jobs. It carries out operations and reports statuses, and decides nothing about pictures or
 * states. For the loop's thread. */
#pragma once

#include "server/base/map.h"
#include "server/delivery/due_tags.h"
#include "server/delivery/notifier.h"
#include "server/delivery/transport.h"
#include "server/delivery/views.h"

struct radio;

/* All that this points to must outlive the radio. */
struct radio_setup {
    struct storage *storage;
    const struct map *tags; /* Every struct tag, by id. */
    struct due_tags *due_tags;
    struct notifier *notifier;
    unsigned cycle_log2;
    int64_t cycle_ms;
    int64_t status_period_ms;
};

/* Make it, add the tags through its transport, then open it, which loads the access points and listens. */
struct radio *radio_new(const struct radio_setup *setup);
struct transport *radio_transport(struct radio *radio);
bool radio_open(struct radio *radio, uv_loop_t *loop, const char *listen_address, struct error *error);

/* Stop it if it was opened, run the loop until it has nothing left to do, and free it before the tags. */
void radio_stop(struct radio *radio);
void radio_free(struct radio *radio);

void radio_add_serial_port(struct radio *radio, const char *path);
void radio_reload_access_points(struct radio *radio);
const char *radio_link_address(const struct radio *radio);

/* Sends heartbeats and the jobs that the access points have room for. Gives the time at which to call again.
 */
int64_t radio_run(struct radio *radio, struct moment now);

struct access_point_view radio_view_access_point(const struct radio *radio, uint64_t id);

struct radio_counts {
    size_t access_points;
    size_t access_points_online;
    size_t exchanges; /* Under way. */
    uint64_t sessions_begun;
    uint64_t frames_refused;
};

struct radio_counts radio_counts(const struct radio *radio);
