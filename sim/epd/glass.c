/* The glass: what it shows, and how a refresh changes that. */
#include <stdlib.h>

#include "sim/epd/controller.h"
#include "sim/world/memory.h"

#define ROOM_CELSIUS 20
#define PARTIAL_REFRESH_MS 450 /* Typical with other drivers; no datasheet gives a time. */
#define FAST_REFRESH_FACTOR 100

static struct bitmap new_bitmap(const struct panel_spec *spec)
{
    struct bitmap bitmap = {spec->sources, spec->gates, bitmap_stride(spec->sources), {NULL, NULL}};
    size_t plane_bytes = (size_t)bitmap.stride * bitmap.height;
    bitmap.planes[0] = sim_allocate(spec->inks > 2 ? 2 : 1, plane_bytes);
    if (spec->inks > 2)
        bitmap.planes[1] = bitmap.planes[0] + plane_bytes;
    return bitmap;
}

static void release_bitmap(struct bitmap *bitmap)
{
    free(bitmap->planes[0]);
    *bitmap = (struct bitmap){0};
}

void glass_create(struct sim_panel *panel)
{
    panel->glass = new_bitmap(panel->spec);
}

void glass_release(struct sim_panel *panel)
{
    release_bitmap(&panel->glass);
    release_bitmap(&panel->next_glass);
}

/* The bits of a byte column that are on the glass. The last column may have fewer than eight. */
static uint8_t column_mask(const struct bitmap *glass, int column)
{
    int pixels = glass->width - column * 8;
    return pixels >= 8 ? 0xFF : (uint8_t)(0xFF00 >> pixels);
}

/* A full refresh slows down in a straight line from room temperature to the panel's coldest. */
static double refresh_milliseconds(const struct sim_panel *panel, bool partial)
{
    const struct panel_spec *spec = panel->spec;
    double coldness = (ROOM_CELSIUS - panel->conditions.celsius) / (ROOM_CELSIUS - spec->coldest);
    if (partial)
        return PARTIAL_REFRESH_MS;
    coldness = coldness < 0 ? 0 : coldness > 1 ? 1 : coldness;
    return spec->refresh_ms + coldness * (spec->cold_refresh_ms - spec->refresh_ms);
}

static void check_conditions(struct sim_panel *panel, bool partial)
{
    const struct panel_spec *spec = panel->spec;
    int celsius = controller_celsius(panel);
    if (celsius < spec->coldest || celsius > spec->warmest)
        VIOLATION(panel, "temperature: refresh at %d °C, outside %d to %d °C", celsius, spec->coldest,
                  spec->warmest);
    if (panel->conditions.millivolts < spec->min_millivolts)
        VIOLATION(panel, "supply: refresh at %u mV, under %u mV", panel->conditions.millivolts,
                  spec->min_millivolts);
    if (partial && !spec->has_partial_waveform)
        VIOLATION(panel, "partial: this glass has no waveform for a partial refresh");
}

/* Works out the picture that the refresh will leave. A partial refresh changes only the pixels that differ
 * between the old and the new picture in RAM. */
static void draw_next(struct sim_panel *panel, bool partial, glass_scan *scan, const void *context)
{
    const struct bitmap *old = &panel->glass;
    struct bitmap *next = &panel->next_glass;
    bool undefined = false, stale = false;
    for (int row = 0; row < old->height; row++) {
        for (int column = 0; column * 8 < old->width; column++) {
            size_t at = (size_t)row * old->stride + (size_t)column;
            struct drive drive = scan(panel, context, column, row);
            uint8_t driven = drive.undriven ? 0 : column_mask(old, column);
            undefined |= drive.undefined;
            if (partial) {
                stale |= (drive.was_dark ^ old->planes[0][at]) & driven;
                driven &= drive.dark ^ drive.was_dark;
            }
            next->planes[0][at] = (old->planes[0][at] & ~driven) | (drive.dark & driven);
            if (next->planes[1])
                next->planes[1][at] = (old->planes[1][at] & ~driven) | (drive.coloured & driven);
        }
    }
    if (undefined)
        VIOLATION(panel, "unwritten: refresh from RAM never written");
    else if (stale)
        VIOLATION(panel, "partial: the old picture in RAM is not what the glass shows");
}

void glass_start_refresh(struct sim_panel *panel, bool partial, glass_scan *scan, const void *context)
{
    double speed = panel->conditions.fast_refresh ? FAST_REFRESH_FACTOR : 1;
    check_conditions(panel, partial);
    panel->next_glass = new_bitmap(panel->spec);
    panel->next_is_partial = partial;
    draw_next(panel, partial, scan, context);
    panel->record.refreshing = true;
    panel->record.refresh_started = panel->transfer_end;
    /* A fast refresh draws more current, so that its charge stays the same. */
    panel->refresh_microamperes = panel->spec->refresh_milliamperes * 1000 * speed;
    controller_set_busy(panel, (uint64_t)(refresh_milliseconds(panel, partial) * SIM_MILLISECOND / speed));
}

void glass_end_refresh(struct sim_panel *panel, uint64_t at)
{
    release_bitmap(&panel->glass);
    panel->glass = panel->next_glass;
    panel->next_glass = (struct bitmap){0};
    panel->record.refreshing = false;
    panel->record.spoiled &= panel->next_is_partial;
    panel->record.refreshes++;
    panel->record.partial_refreshes += panel->next_is_partial;
    panel->record.refresh_ended = at;
}

/* An interrupted refresh leaves grey. A bitmap has no grey, so this draws a chequerboard, with traces of
 * both pictures in every fourth row. */
void glass_spoil(struct sim_panel *panel)
{
    struct bitmap *glass = &panel->glass;
    for (int row = 0; row < glass->height; row++) {
        for (int column = 0; column * 8 < glass->width; column++) {
            size_t at = (size_t)row * glass->stride + (size_t)column;
            uint8_t chequer = row % 2 ? 0x55 : 0xAA;
            uint8_t either = glass->planes[0][at] | panel->next_glass.planes[0][at];
            glass->planes[0][at] = (chequer | (row % 4 == 0 ? either : 0)) & column_mask(glass, column);
            if (glass->planes[1])
                glass->planes[1][at] = 0;
        }
    }
    release_bitmap(&panel->next_glass);
    panel->record.refreshing = false;
    panel->record.spoiled = true;
}
