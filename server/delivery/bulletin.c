#include "server/delivery/bulletin.h"

#include "server/base/device_id.h"

#define PAUSE_MS 400

void bulletin_touch_tag(struct bulletin *bulletin, const struct tag *tag)
{
    if (bulletin->id_count > BULLETIN_MAX_IDS)
        return;
    for (size_t i = 0; i < bulletin->id_count; i++)
        if (bulletin->ids[i] == tag->id)
            return;
    if (bulletin->id_count < BULLETIN_MAX_IDS)
        bulletin->ids[bulletin->id_count] = tag->id;
    bulletin->id_count++;
}

void bulletin_touch_updates(struct bulletin *bulletin)
{
    bulletin->updates_changed = true;
}

void bulletin_touch_access_points(struct bulletin *bulletin)
{
    bulletin->access_points_changed = true;
}

void bulletin_add_tag(struct bulletin *bulletin, struct tag *tag)
{
    bulletin->counts[tag->state.kind]++;
    bulletin->joining += tag->state.reason == REASON_JOINING;
    bulletin_touch_tag(bulletin, tag);
}

void bulletin_remove_tag(struct bulletin *bulletin, const struct tag *tag)
{
    bulletin->counts[tag->state.kind]--;
    bulletin->joining -= tag->state.reason == REASON_JOINING;
    bulletin_touch_tag(bulletin, tag);
}

void bulletin_set_state(struct bulletin *bulletin, struct tag *tag, struct tag_state state)
{
    bulletin_remove_tag(bulletin, tag);
    tag->state = state;
    bulletin_add_tag(bulletin, tag);
}

json_t *bulletin_counts(const struct bulletin *bulletin)
{
    json_t *counts = json_object();
    size_t total = 0;
    for (int state = 0; state < STATE_COUNT; state++) {
        json_object_set_new(counts, tag_state_names[state],
                            json_integer((json_int_t)bulletin->counts[state]));
        total += bulletin->counts[state];
    }
    json_object_set_new(counts, "total", json_integer((json_int_t)total));
    return counts;
}

static json_t *changed_ids(const struct bulletin *bulletin)
{
    if (bulletin->id_count > BULLETIN_MAX_IDS)
        return json_null();
    json_t *ids = json_array();
    for (size_t i = 0; i < bulletin->id_count; i++)
        json_array_append_new(ids, device_id_json(bulletin->ids[i]));
    return ids;
}

int64_t bulletin_run(struct bulletin *bulletin, struct events *events, int64_t now)
{
    if (bulletin->id_count == 0 && !bulletin->updates_changed && !bulletin->access_points_changed)
        return INT64_MAX;
    if (now < bulletin->publish_at)
        return bulletin->publish_at;
    if (bulletin->id_count > 0)
        events_publish(
            events, "tags.changed",
            json_pack("{s:o, s:o}", "ids", changed_ids(bulletin), "counts", bulletin_counts(bulletin)));
    if (bulletin->updates_changed)
        events_publish(events, "updates.changed", json_object());
    if (bulletin->access_points_changed)
        events_publish(events, "access_points.changed", json_object());
    bulletin->id_count = 0;
    bulletin->updates_changed = bulletin->access_points_changed = false;
    bulletin->publish_at = now + PAUSE_MS;
    return INT64_MAX;
}
