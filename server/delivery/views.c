#include "server/delivery/views.h"

#include "server/base/metrics.h"
#include "server/delivery/battery.h"
#include "server/delivery/internal.h"
#include "server/delivery/radio/radio.h"

static bool has_low_battery(const struct tag *tag)
{
    return tag->subject != SUBJECT_DELETED && tag->report.last_seen != 0 &&
           battery_is_low(tag->panel, tag->report.battery_mv);
}

static struct tag_view view_of(const struct delivery *delivery, const struct tag *tag)
{
    struct tag_view view = {
        .id = tag->id,
        .panel = tag->panel,
        .state = tag->state,
        .report = tag->report,
        .is_online = tag->contact.has_session && !tag->contact.is_cut_off && !tag->contact.is_silent,
        .battery_low = has_low_battery(tag),
        .is_rendered_without_warnings = !plan_is_outdated(tag, delivery->now) && !tag->plan.has_warnings,
        .cannot_end_time = switch_plan_offer_end(&tag->plan.coming, tag->plan.coming.count),
        .cycle_ms = delivery->rules.cycle_ms,
    };
    for (unsigned place = 0; tag->arm_known_at != 0 && place < AIR_MAX_STAGED; place++) {
        const struct known_picture *staged = tag_staged_picture(tag, place);
        if (staged && staged->generation <= tag->armed_generation)
            view.switch_times[place] = staged->switch_time;
    }
    return view;
}

bool delivery_view_tag(const struct delivery *delivery, uint64_t id, struct tag_view *view)
{
    const struct tag *tag = tag_table_find(&delivery->tag_table, id);
    if (!tag || tag->subject == SUBJECT_DELETED)
        return false;
    *view = view_of(delivery, tag);
    return true;
}

void delivery_visit_tags(struct delivery *delivery, bool (*visit)(void *context, const struct tag_view *view),
                         void *context)
{
    for (struct tag *const *tag = tag_table_sorted(&delivery->tag_table); *tag; tag++) {
        struct tag_view view = view_of(delivery, *tag);
        if ((*tag)->subject != SUBJECT_DELETED && !visit(context, &view))
            return;
    }
}

void delivery_visit_doubts(const struct delivery *delivery,
                           void (*visit)(void *context, const struct tag_doubt *doubt), void *context)
{
    struct moment now = delivery->now;
    size_t cursor = 0;
    for (const struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));) {
        enum tag_reason reason = tag->state.reason;
        bool is_put_away = reason == REASON_STORAGE && tag->subject != SUBJECT_PRODUCT;
        if (is_put_away || (!reason_is_doubt(reason) && !tag->plan.omits_price))
            continue;
        bool is_unheard = reason == REASON_SILENT || reason == REASON_JOINING;
        struct tag_doubt doubt = {
            .id = tag->id,
            .reason = reason,
            .may_have_switched = may_have_switched(tag, now),
            .glass_generation = tag->glass.since ? tag->glass.generation : tag->report.shown_generation,
            .glass_check = tag->glass.check,
            .since = is_unheard && tag->report.last_seen ? tag->report.last_seen : tag->doubt_since.wall,
            .lasted_ms = now.steady - tag->doubt_since.steady,
            .absent_ms = now.steady - later(tag->contact.expected_at, delivery->last_join_at),
            .status_period_ms = delivery->rules.status_period_ms,
        };
        visit(context, &doubt);
    }
}

struct access_point_view delivery_view_access_point(const struct delivery *delivery, uint64_t id)
{
    return radio_view_access_point(delivery->radio, id);
}

struct clock_proof delivery_clock_proof(const struct delivery *delivery)
{
    const struct clock_prover *prover = &delivery->clock_prover;
    return prover->since ? (struct clock_proof){prover->since, clock_raised_by(), prover->tag_id}
                         : (struct clock_proof){0};
}

static json_int_t count_low_batteries(const struct delivery *delivery)
{
    json_int_t count = 0;
    size_t cursor = 0;
    for (const struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));)
        count += has_low_battery(tag);
    return count;
}

bool delivery_has_read_all_changes(const struct delivery *delivery)
{
    return !delivery->is_stopping && !delivery->tag_table.is_behind;
}

json_t *delivery_overview(struct delivery *delivery)
{
    delivery_catch_up(delivery);
    struct radio_counts radio = radio_counts(delivery->radio);
    json_t *tags = notifier_counts(&delivery->notifier);
    json_object_set_new(tags, "battery_low", json_integer(count_low_batteries(delivery)));
    return json_pack("{s:o, s:{s:I, s:I}}", "tags", tags, "access_points", "total",
                     (json_int_t)radio.access_points, "online", (json_int_t)radio.access_points_online);
}

void delivery_metrics(struct delivery *delivery, struct buffer *out)
{
    delivery_catch_up(delivery);
    struct radio_counts radio = radio_counts(delivery->radio);
    metrics_family(out, "tags", "gauge", "Enrolled tags by state");
    for (int state = 0; state < STATE_COUNT; state++)
        metrics_sample(out, "tags", "state", tag_state_names[state],
                       (double)delivery->notifier.counts[state]);
    metrics_family(out, "access_points", "gauge", "Access points by state");
    metrics_sample(out, "access_points", "state", "online", (double)radio.access_points_online);
    metrics_sample(out, "access_points", "state", "offline",
                   (double)(radio.access_points - radio.access_points_online));
    metrics_gauge(out, "tags_battery_low", "Tags whose battery is low",
                  (double)count_low_batteries(delivery));
    metrics_gauge(out, "tags_joining", "Tags that are expected to join", (double)delivery->notifier.joining);
    metrics_gauge(out, "tag_exchanges", "Tags that are being sent to or polled", (double)radio.exchanges);
    metrics_counter(out, "tag_sessions_total", "Sessions begun", (double)radio.sessions_begun);
    metrics_counter(out, "frames_refused_total", "Joins and statuses that were not genuine, or not new",
                    (double)radio.frames_refused);
    metrics_counter(out, "pictures_encoded_total", "Pictures encoded for tags",
                    (double)delivery->render_queue.pictures_encoded);
    metrics_counter(out, "picture_bytes_total", "Bytes in those pictures",
                    (double)delivery->render_queue.picture_bytes);
}
