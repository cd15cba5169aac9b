#include "server/delivery/notifier.h"

#include "server/base/device_id.h"

/* Quick enough to look live, and slow enough that dashboards do not reload all the time. */
#define PAUSE_MS 400

void notifier_mark_tag(struct notifier *notifier, const struct tag *tag)
{
    if (notifier->id_count > NOTIFIER_MAX_IDS)
        return;
    for (size_t i = 0; i < notifier->id_count; i++)
        if (notifier->ids[i] == tag->id)
            return;
    if (notifier->id_count < NOTIFIER_MAX_IDS)
        notifier->ids[notifier->id_count] = tag->id;
    notifier->id_count++;
}

void notifier_mark_updates(struct notifier *notifier)
{
    notifier->updates_changed = true;
}

void notifier_mark_access_points(struct notifier *notifier)
{
    notifier->access_points_changed = true;
}

void notifier_add_tag(struct notifier *notifier, struct tag *tag)
{
    notifier->counts[tag->state.kind] += tag->subject != SUBJECT_DELETED;
    notifier->joining += tag->state.reason == REASON_JOINING;
    notifier_mark_tag(notifier, tag);
}

void notifier_remove_tag(struct notifier *notifier, const struct tag *tag)
{
    notifier->counts[tag->state.kind] -= tag->subject != SUBJECT_DELETED;
    notifier->joining -= tag->state.reason == REASON_JOINING;
    notifier_mark_tag(notifier, tag);
}

void notifier_set_state(struct notifier *notifier, struct tag *tag, struct tag_state state)
{
    notifier_remove_tag(notifier, tag);
    tag->state = state;
    notifier_add_tag(notifier, tag);
}

void notifier_set_subject(struct notifier *notifier, struct tag *tag, enum tag_subject subject)
{
    notifier_remove_tag(notifier, tag);
    tag->subject = subject;
    notifier_add_tag(notifier, tag);
}

json_t *notifier_counts(const struct notifier *notifier)
{
    json_t *counts = json_object();
    size_t total = 0;
    for (int state = 0; state < STATE_COUNT; state++) {
        json_object_set_new(counts, tag_state_names[state],
                            json_integer((json_int_t)notifier->counts[state]));
        total += notifier->counts[state];
    }
    json_object_set_new(counts, "total", json_integer((json_int_t)total));
    return counts;
}

static json_t *changed_ids(const struct notifier *notifier)
{
    if (notifier->id_count > NOTIFIER_MAX_IDS)
        return json_null();
    json_t *ids = json_array();
    for (size_t i = 0; i < notifier->id_count; i++)
        json_array_append_new(ids, device_id_json(notifier->ids[i]));
    return ids;
}

int64_t notifier_run(struct notifier *notifier, struct events *events, int64_t now)
{
    if (notifier->id_count == 0 && !notifier->updates_changed && !notifier->access_points_changed)
        return INT64_MAX;
    if (now < notifier->publish_at)
        return notifier->publish_at;
    if (notifier->id_count > 0)
        events_publish(
            events, "tags.changed",
            json_pack("{s:o, s:o}", "ids", changed_ids(notifier), "counts", notifier_counts(notifier)));
    if (notifier->updates_changed)
        events_publish(events, "updates.changed", json_object());
    if (notifier->access_points_changed)
        events_publish(events, "access_points.changed", json_object());
    notifier->id_count = 0;
    notifier->updates_changed = notifier->access_points_changed = false;
    notifier->publish_at = now + PAUSE_MS;
    return INT64_MAX;
}
