#include "tests/unit/walk/outage.h"

#include "server/tags/label.h"
#include "tests/unit/walk/virtual_system.h"

#include <string.h>

/* The slowest way back: a tag's longest pause between searches, and then its joins. */
#define RETURN_LIMIT_MS (10 * MINUTE_MS)

static int64_t began_time;

struct drawing {
    int tag;
    int64_t time;
    struct pixels pixels;
};

static bool draw(struct db *db, void *context, struct error *error)
{
    struct drawing *drawing = context;
    struct tag_record record;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    if (!storage_tag(db, shop_tag(drawing->tag)->device.id, &record))
        return FAIL(error, ERROR_NOT_FOUND, "the tag is not enrolled");
    struct label *label =
        label_draw(db, &(struct label_request){.tag = &record, .settings = &settings, .at = drawing->time});
    picture_hash(&label->bitmap, drawing->pixels.hash);
    label_free(label);
    return true;
}

struct pixels outage_label_at(int tag, int64_t time)
{
    struct drawing drawing = {.tag = tag, .time = time};
    shop_read(draw, &drawing);
    return drawing.pixels;
}

bool outage_glass_shows(int tag, struct pixels label)
{
    const struct sim_device *device = &shop_tag(tag)->device;
    struct pixels glass;
    picture_hash(sim_panel_glass(device->panel, device->clock->now), glass.hash);
    return memcmp(&glass, &label, sizeof glass) == 0;
}

uint32_t outage_refreshes(int tag)
{
    const struct sim_device *device = &shop_tag(tag)->device;
    return sim_panel_record(device->panel, device->clock->now).refreshes;
}

void outage_await_switches(int tag, unsigned count)
{
    for (int64_t deadline = virtual_system_time() + RETURN_LIMIT_MS;; shop_wait(SECOND_MS)) {
        struct tag_view view = shop_view(tag);
        unsigned confirmed = 0;
        while (confirmed < AIR_MAX_STAGED && view.switch_times[confirmed] != 0)
            confirmed++;
        if (confirmed == count && view.state.kind == STATE_SHOWN)
            return;
        if (virtual_system_time() > deadline)
            fail_msg("tag %d is %s with %u countdowns, not shown with %u", tag,
                     tag_state_names[view.state.kind], confirmed, count);
    }
}

static void switch_mains(bool on)
{
    for (int i = 0; i < SHOP_CABLES; i++)
        sim_node_switch(shop.cables[i].node, on);
}

void outage_begin(void)
{
    began_time = virtual_system_time();
    switch_mains(false);
    shop_stop_gateway(true);
}

void outage_wait_until(int64_t time)
{
    assert_true(time >= virtual_system_time());
    shop_wait(time - virtual_system_time());
}

void outage_end(bool clock_stood_still)
{
    if (clock_stood_still)
        virtual_system.clock_error_ms -= virtual_system_time() - began_time;
    switch_mains(true);
    shop_start_gateway();
}
