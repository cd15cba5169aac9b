#include "server/encode/encode.h"

#include <zlib.h>

#include "proto/picture/body.h"
#include "proto/picture/diff.h"
#include "server/encode/bitmaps.h"
#include "server/encode/numbers.h"
#include "server/encode/patches.h"
#include "server/encode/pixels.h"
#include "server/encode/snapshot.h"

/* How to encode a picture, in the order tried. The first that fits the tag is sent; later ones need less of
 * its flash. */
enum strategy {
    STRATEGY_PATCH,                  /* Keep the backdrop, and cover what differs with items. */
    STRATEGY_NEW_BACKDROP,           /* Keep only the stamps. */
    STRATEGY_WHOLE,                  /* No base; with stamps for every glyph that a price may need. */
    STRATEGY_WHOLE_WITHOUT_ALPHABET, /* No base; with stamps only for the glyphs shown. */
    STRATEGY_PIXELS_ONLY,            /* No base and no stamps. */
    STRATEGY_COUNT,
};

struct encode_state {
    const struct encode_request *request;
    struct picture_geometry geometry;
    const struct snapshot *held; /* NULL when there is nothing to build on. */
    struct placed_glyphs glyphs;
};

static bool has_fourth_ink(const struct bitmap *bitmap)
{
    uint8_t both = 0;
    for (size_t i = 0; i < (size_t)bitmap->stride * bitmap->height; i++)
        both |= bitmap->planes[0][i] & bitmap->planes[1][i];
    return both != 0;
}

static bool has_bits_past_width(const struct bitmap *bitmap, const uint8_t *plane)
{
    unsigned last = picture_row_bytes(bitmap->width) - 1, past = 0;
    for (const uint8_t *row = plane; row < plane + bitmap->stride * bitmap->height; row += bitmap->stride)
        past |= row[last] & ~bitmap_byte_mask(bitmap->width, last);
    return past != 0;
}

static bool matches_geometry(const struct bitmap *bitmap, struct picture_geometry geometry)
{
    if (bitmap->width != geometry.width || bitmap->height != geometry.height ||
        bitmap->stride != bitmap_stride(geometry.width) || (bitmap->planes[1] != NULL) != (geometry.inks > 2))
        return false;
    for (unsigned plane = 0; plane < picture_plane_count(geometry); plane++)
        if (has_bits_past_width(bitmap, bitmap->planes[plane]))
            return false;
    return geometry.inks != 3 || !has_fourth_ink(bitmap);
}

static bool add_glyphs(struct picture_builder *builder, const struct placed_glyphs *glyphs)
{
    for (uint32_t i = 0; i < glyphs->count; i++)
        if (!picture_builder_add_item(builder, glyphs->items[i], glyphs->masks[i], STAMP_GLYPH))
            return false;
    return picture_items_fit(builder->items, builder->item_count);
}

static void add_alphabet(struct picture_builder *builder, const struct encode_request *request)
{
    builder->has_alphabet = true;
    for (size_t i = 0; request->hints && i < request->hints->alphabet_count; i++) {
        const struct glyph_mask *mask = request->hints->alphabet[i];
        if (placed_glyphs_can_use(mask, request->wanted) &&
            picture_builder_require_stamp(builder, mask, STAMP_GLYPH) < 0)
            return;
    }
}

/* Patches are computed against the backdrop, not against older patches, so they do not accumulate. They may
 * cost at most 7/8 of the backdrop's size. Beyond that a new backdrop is hardly longer, and leaves the tag
 * less to hold and decode. */
static bool build_patch(const struct encode_state *encoding, struct picture_builder *builder)
{
    struct picture_bytes rest = encoding->held->picture.body, coded;
    struct picture_reader reader;
    if (!picture_parse_backdrop(&rest, &coded) ||
        picture_reader_start(&reader, &encoding->held->picture) != PICTURE_OK)
        return false;
    struct bitmap backdrop = bitmap_read(&reader, encoding->geometry, picture_reader_next_backdrop);
    bool patched = patches_add(builder, &backdrop, &encoding->glyphs, encoding->request->wanted,
                               coded.length - coded.length / 8);
    bitmap_free(&backdrop);
    if (!patched || !add_glyphs(builder, &encoding->glyphs))
        return false;
    /* A tag that holds some of these glyphs was sent their alphabet before, and now gets only those it
     * lacks. */
    if (encoding->glyphs.count > 0 && !picture_builder_reuses_glyphs(builder))
        add_alphabet(builder, encoding->request);
    return true;
}

static bool build_backdrop(const struct encode_state *encoding, enum strategy strategy,
                           struct picture_builder *builder)
{
    if (strategy == STRATEGY_PIXELS_ONLY) {
        pixels_add_backdrop(&builder->backdrop, encoding->request->wanted);
        return true;
    }
    struct bitmap backdrop = placed_glyphs_remove(&encoding->glyphs, encoding->request->wanted);
    pixels_add_backdrop(&builder->backdrop, &backdrop);
    bitmap_free(&backdrop);
    bool fits = add_glyphs(builder, &encoding->glyphs);
    if (strategy != STRATEGY_WHOLE_WITHOUT_ALPHABET)
        add_alphabet(builder, encoding->request);
    return fits;
}

/* The check is computed from the wanted pixels, not by decoding the diff, so a tag refuses a diff that an
 * encoder bug made wrong. zlib's crc32 equals crc32_update, and is several times as fast. */
static uint32_t check_of(const struct picture *picture, const struct bitmap *wanted)
{
    uint32_t crc = picture_check_start(picture);
    for (size_t y = 0; y < wanted->height; y++)
        for (unsigned plane = 0; plane < picture_plane_count(picture->geometry); plane++)
            crc = crc32(crc, wanted->planes[plane] + y * wanted->stride, picture_row_bytes(wanted->width));
    return picture_check_finish(crc);
}

/* Fills in `encoded`, and returns the capacity that a tag needs for the diff. */
static size_t write_out(const struct encode_state *encoding, const struct snapshot *base,
                        struct picture_builder *builder, struct encoded *encoded)
{
    struct buffer body = {0}, changes = {0}, diff = {0}, snapshot = {0};
    picture_builder_finish(builder, &body, &changes);
    struct picture picture = {encoding->geometry, bytes_of(&body), builder->items, builder->item_count};
    uint32_t check = check_of(&picture, encoding->request->wanted);
    snapshot_write_diff(&diff, base, bytes_of(&changes), &picture, check);
    snapshot_write(&snapshot, &picture, check);
    size_t room = base && changes.size ? picture_merge_room(diff.size, body.size) : diff.size;
    *encoded = (struct encoded){
        .diff = xmemdup(diff.data, diff.size),
        .diff_length = diff.size,
        .stamp_bytes = picture_builder_new_bytes(builder, STAMP_GLYPH),
        .is_whole = !base,
        .snapshot = xmemdup(snapshot.data, snapshot.size),
        .snapshot_length = snapshot.size,
        .check = check,
    };
    buffer_free(&body);
    buffer_free(&changes);
    buffer_free(&diff);
    buffer_free(&snapshot);
    return room;
}

static bool try_strategy(const struct encode_state *encoding, enum strategy strategy, struct encoded *encoded)
{
    const struct snapshot *base = strategy < STRATEGY_WHOLE ? encoding->held : NULL;
    struct picture_builder builder;
    picture_builder_init(&builder, base ? base->picture.body : (struct picture_bytes){0});
    bool done = strategy == STRATEGY_PATCH ? build_patch(encoding, &builder)
                                           : build_backdrop(encoding, strategy, &builder);
    if (done) {
        size_t room = write_out(encoding, base, &builder, encoded);
        done = encoding->request->capacity == 0 || room <= encoding->request->capacity;
    }
    picture_builder_free(&builder);
    return done;
}

static bool is_worth_trying(const struct encode_state *encoding, enum strategy strategy)
{
    const struct picture_hints *hints = encoding->request->hints;
    switch (strategy) {
    case STRATEGY_PATCH:
        return encoding->held;
    case STRATEGY_NEW_BACKDROP:
        return encoding->held && picture_count_stamps(encoding->held->picture.body) > 0;
    case STRATEGY_WHOLE:
        return hints && hints->alphabet_count > 0;
    case STRATEGY_WHOLE_WITHOUT_ALPHABET:
        return encoding->glyphs.count > 0;
    default:
        return true;
    }
}

static bool is_same_geometry(struct picture_geometry a, struct picture_geometry b)
{
    return a.width == b.width && a.height == b.height && a.inks == b.inks;
}

enum encode_result encode_picture(const struct encode_request *request, struct encoded *encoded)
{
    struct encode_state encoding = {.request = request, .geometry = picture_geometry_of(request->panel)};
    *encoded = (struct encoded){0};
    if (!matches_geometry(request->wanted, encoding.geometry))
        return ENCODE_WRONG_PANEL;
    struct snapshot held;
    if (snapshot_read(&held, request->snapshot, request->snapshot_length) &&
        is_same_geometry(held.picture.geometry, encoding.geometry))
        encoding.held = &held;
    placed_glyphs_select(&encoding.glyphs, request->hints, request->wanted);

    for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        struct encoded attempt = {0};
        if (is_worth_trying(&encoding, strategy) && try_strategy(&encoding, strategy, &attempt)) {
            *encoded = attempt;
            return ENCODE_OK;
        }
        encoded->diff_length = attempt.diff_length;
        encoded_free(&attempt);
    }
    return ENCODE_TOO_LARGE;
}

void encoded_free(struct encoded *encoded)
{
    free(encoded->diff);
    free(encoded->snapshot);
    *encoded = (struct encoded){0};
}
