/* Access points that are not connected. */
#include "server/attention/sources.h"
#include "server/base/device_id.h"
#include "server/delivery/views.h"
#include "server/storage/access_points.h"

static void add_if_offline(void *context, const struct access_point_record *record)
{
    struct attention_pass *pass = context;
    struct access_point_view view = delivery_view_access_point(pass->services->delivery, record->id);
    /* No shelf depends on one that was never connected, and a wired tag is listed as a tag. */
    if (view.is_online || view.last_seen == 0 || view.is_wired_tag)
        return;
    struct attention_item *item = attention_add(
        pass->list, ATTENTION_ACCESS_POINT, device_id_format(record->id).digits,
        "The access point \"%s\" (%s) is not connected.", record->name, device_id_format(record->id).digits);
    item->since = view.last_seen;
    item->wait_ms = view.last_seen < pass->now - pass->running_ms ? REJOIN_WAIT_MS : RECONNECT_WAIT_MS;
}

static bool read_access_points(struct db *db, void *pass, struct error *error)
{
    (void)error;
    storage_access_points(db, add_if_offline, pass);
    return true;
}

static void add_items(struct attention_pass *pass)
{
    pass->is_incomplete |= !storage_read_now(pass->services->storage, read_access_points, pass, NULL);
}

const struct attention_source access_point_source = {.on_loop = add_items};
