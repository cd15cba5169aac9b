#include "server/delivery/views.h"

#include "server/base/metrics.h"
#include "server/delivery/battery.h"
#include "server/delivery/internal.h"

#include <stdio.h>

static bool has_low_battery(const struct tag *tag)
{
    return tag->report.last_seen != 0 && battery_is_low(tag->panel, tag->report.battery_mv);
}

static struct tag_view view_of(const struct delivery *delivery, const struct tag *tag)
{
    return (struct tag_view){
        .id = tag->id,
        .panel = tag->panel,
        .state = tag->state,
        .report = tag->report,
        .is_online = tag->access_point && !tag->is_cut_off && !tag->is_silent,
        .battery_low = has_low_battery(tag),
        .is_flawless = !plan_is_outdated(tag, delivery->now) && !tag->plan.has_warnings,
        .switch_time = tag->arm_known_at != 0 ? tag->armed_time : 0,
        .cycle_ms = delivery->rules.cycle_ms,
    };
}

bool delivery_view_tag(const struct delivery *delivery, uint64_t id, struct tag_view *view)
{
    const struct tag *tag = tag_table_find(&delivery->tag_table, id);
    if (tag)
        *view = view_of(delivery, tag);
    return tag != NULL;
}

void delivery_visit_tags(struct delivery *delivery, bool (*visit)(void *context, const struct tag_view *view),
                         void *context)
{
    for (struct tag *const *tag = tag_table_sorted(&delivery->tag_table); *tag; tag++) {
        struct tag_view view = view_of(delivery, *tag);
        if (!visit(context, &view))
            return;
    }
}

struct access_point_view delivery_view_access_point(const struct delivery *delivery, uint64_t id)
{
    const struct access_point *access_point = access_points_find(&delivery->access_points, id);
    if (!access_point)
        return (struct access_point_view){0};
    const struct peer *peer = access_point->scheduler.peer;
    struct access_point_view view = {
        .is_online = peer != NULL,
        .is_serial = peer ? peer_is_serial(peer) : !access_point->has_key,
        .is_wired_tag = access_point->hello.is_wired_tag,
        .firmware = access_point->hello.firmware,
        .tag_count = access_point->tag_count,
        .last_seen = access_point->seen_time,
    };
    if (peer)
        snprintf(view.address, sizeof view.address, "%s", peer_address(peer));
    return view;
}

struct totals {
    json_int_t low_batteries;
    json_int_t access_points;
    json_int_t online;
    size_t exchanges;
};

static struct totals add_up(struct delivery *delivery)
{
    struct totals totals = {0};
    delivery_catch_up(delivery);
    size_t cursor = 0;
    for (const struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));)
        totals.low_batteries += has_low_battery(tag);
    const struct access_point *access_point;
    LIST_FOREACH (access_point, &delivery->access_points.all, next) {
        totals.access_points++;
        totals.online += access_point->scheduler.peer != NULL;
        totals.exchanges += access_point->scheduler.exchanges;
    }
    return totals;
}

json_t *delivery_overview(struct delivery *delivery)
{
    struct totals totals = add_up(delivery);
    json_t *tags = notifier_counts(&delivery->notifier);
    json_object_set_new(tags, "battery_low", json_integer(totals.low_batteries));
    return json_pack("{s:o, s:{s:I, s:I}}", "tags", tags, "access_points", "total", totals.access_points,
                     "online", totals.online);
}

void delivery_metrics(struct delivery *delivery, struct buffer *out)
{
    struct totals totals = add_up(delivery);
    metrics_family(out, "tags", "gauge", "Enrolled tags by state");
    for (int state = 0; state < STATE_COUNT; state++)
        metrics_sample(out, "tags", "state", tag_state_names[state],
                       (double)delivery->notifier.counts[state]);
    metrics_family(out, "access_points", "gauge", "Access points by state");
    metrics_sample(out, "access_points", "state", "online", (double)totals.online);
    metrics_sample(out, "access_points", "state", "offline", (double)(totals.access_points - totals.online));
    metrics_gauge(out, "tags_battery_low", "Tags whose battery is low", (double)totals.low_batteries);
    metrics_gauge(out, "tags_joining", "Tags that are expected to join", (double)delivery->notifier.joining);
    metrics_gauge(out, "tag_exchanges", "Tags that are being sent to or polled", (double)totals.exchanges);
    metrics_counter(out, "tag_sessions_total", "Sessions begun", (double)delivery->sessions.begun);
    metrics_counter(out, "frames_refused_total", "Joins and statuses that were not genuine, or not new",
                    (double)delivery->sessions.frames_refused);
    metrics_counter(out, "pictures_encoded_total", "Pictures encoded for tags",
                    (double)delivery->render_queue.pictures_encoded);
    metrics_counter(out, "picture_bytes_total", "Bytes in those pictures",
                    (double)delivery->render_queue.picture_bytes);
}
