#include "server/api/routes/tag_api.h"

#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/delivery/battery.h"
#include "server/storage/tags.h"

bool tag_fail_unknown(struct api_request *request, struct error *error)
{
    return FAIL(error, ERROR_NOT_FOUND, "id: there is no tag \"%s\"", api_param(request, "id"));
}

bool tag_of_request(struct api_request *request, struct tag_view *view)
{
    uint64_t id;
    struct error error;
    struct delivery *delivery = api_context(request)->delivery;
    delivery_catch_up(delivery);
    if (device_id_parse(api_param(request, "id"), &id) && delivery_view_tag(delivery, id, view))
        return true;
    tag_fail_unknown(request, &error);
    api_fail(request, &error);
    return false;
}

bool tag_id_of_request(struct api_request *request, struct db *db, uint64_t *id, struct error *error)
{
    struct tag_record record;
    return (device_id_parse(api_param(request, "id"), id) && storage_tag(db, *id, &record)) ||
           tag_fail_unknown(request, error);
}

static json_t *text_or_null(const char *text)
{
    return text ? json_string(text) : json_null();
}

static json_t *integer_if(bool is_known, json_int_t value)
{
    return is_known ? json_integer(value) : json_null();
}

void tag_json_set_state(json_t *object, struct tag_state state)
{
    json_object_set_new(object, "state", json_string(tag_state_names[state.kind]));
    json_object_set_new(object, "reason", text_or_null(reason_name(state.reason)));
    json_object_set_new(object, "detail", text_or_null(reason_meaning(state.reason)));
}

static void set_report(json_t *tag, const struct tag_view *view, unsigned battery_mah)
{
    const struct tag_report *report = &view->report;
    bool has_reported = report->last_seen != 0;
    int days = battery_days_left(view->panel, report, battery_mah, view->cycle_ms, clock_now());
    json_object_set_new(tag, "battery_mv", integer_if(has_reported, report->battery_mv));
    json_object_set_new(tag, "battery_low", json_boolean(view->battery_low));
    json_object_set_new(tag, "battery_life_days", integer_if(days >= 0, days));
    json_object_set_new(tag, "temperature_c", integer_if(has_reported, report->temperature_c));
    json_object_set_new(tag, "rssi", integer_if(report->rssi != 0, report->rssi));
    json_object_set_new(tag, "firmware", integer_if(has_reported, report->firmware));
    json_object_set_new(tag, "last_seen", instant_json(report->last_seen));
    json_object_set_new(tag, "access_point",
                        has_reported ? device_id_json(report->access_point) : json_null());
    json_object_set_new(tag, "shown_at", instant_json(report->shown_generation ? report->shown_at : 0));
    json_object_set_new(tag, "switch_at", instant_json(view->switch_times[0]));
    json_t *switches = json_array();
    for (size_t i = 0; i < COUNT_OF(view->switch_times) && view->switch_times[i] != 0; i++)
        json_array_append_new(switches, instant_json(view->switch_times[i]));
    json_object_set_new(tag, "switches", switches);
    json_object_set_new(tag, "cannot_end_at", instant_json(view->cannot_end_time));
}

json_t *tag_json(struct db *db, const struct tag_view *view)
{
    struct tag_record record;
    if (!storage_tag(db, view->id, &record))
        return NULL;
    const struct tag_settings *settings = &record.settings;
    /* Must change whenever the wanted label may: with the content, and when the battery runs out. */
    json_int_t revision = 2 * record.revisions.content + view->report.battery_spent;
    json_t *tag =
        json_pack("{s:o, s:s, s:s?, s:s?, s:s?, s:i, s:b, s:b, s:i, s:b, s:I}", "id",
                  device_id_json(record.id), "panel", record.panel->id, "sku", settings->sku, "product_name",
                  record.product_name, "template", settings->template, "rotation", settings->rotation,
                  "storage", settings->storage, "partial_refresh", settings->partial_refresh, "battery_mah",
                  settings->battery_mah, "has_picture", record.has_picture, "revision", revision);
    json_object_set_new(tag, "location", text_or_null(settings->location));
    tag_json_set_state(tag, view->state);
    set_report(tag, view, settings->battery_mah);
    return tag;
}
