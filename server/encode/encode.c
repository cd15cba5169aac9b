#include "server/encode/encode.h"

#include <zlib.h>

#include "proto/picture/body.h"
#include "proto/picture/diff.h"
#include "server/encode/numbers.h"
#include "server/encode/patches.h"
#include "server/encode/pixels.h"
#include "server/encode/sheet.h"
#include "server/encode/snapshot.h"

/* The ways to reach a picture, in the order that they are tried. The later ones need less of a tag's flash.
 */
enum way {
    WAY_PATCH,        /* Keep the backdrop. */
    WAY_NEW_BACKDROP, /* Keep the stamps. */
    WAY_WHOLE,
    WAY_WHOLE_WITHOUT_ALPHABET,
    WAY_PIXELS_ONLY,
    WAYS,
};

struct job {
    const struct encode_request *request;
    struct picture_geometry geometry;
    const struct snapshot *held; /* NULL when there is nothing to build on. */
    struct prints prints;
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
        past |= row[last] & ~sheet_byte_mask(bitmap->width, last);
    return past != 0;
}

static bool suits(const struct bitmap *bitmap, struct picture_geometry geometry)
{
    if (bitmap->width != geometry.width || bitmap->height != geometry.height ||
        bitmap->stride != bitmap_stride(geometry.width) || (bitmap->planes[1] != NULL) != (geometry.inks > 2))
        return false;
    for (unsigned plane = 0; plane < picture_plane_count(geometry); plane++)
        if (has_bits_past_width(bitmap, bitmap->planes[plane]))
            return false;
    return geometry.inks != 3 || !has_fourth_ink(bitmap);
}

static bool add_prints(struct draft *draft, const struct prints *prints)
{
    for (uint32_t i = 0; i < prints->count; i++)
        if (!draft_add_item(draft, prints->items[i], prints->masks[i], STAMP_GLYPH))
            return false;
    return picture_items_fit(draft->items, draft->item_count);
}

static void add_alphabet(struct draft *draft, const struct encode_request *request)
{
    draft->has_alphabet = true;
    for (size_t i = 0; request->hints && i < request->hints->alphabet_count; i++) {
        const struct glyph_mask *mask = request->hints->alphabet[i];
        if (prints_can_use(mask, request->wanted) && draft_want_stamp(draft, mask, STAMP_GLYPH) < 0)
            return;
    }
}

/* Patches are always taken against the backdrop, never against older patches, so none pile up. Near the
 * backdrop's own size a new backdrop is the better buy, as it leaves the tag less to hold and decode. */
static bool draft_patch(const struct job *job, struct draft *draft)
{
    struct picture_bytes rest = job->held->picture.body, coded;
    struct picture_reader reader;
    if (!picture_parse_backdrop(&rest, &coded) ||
        picture_reader_start(&reader, &job->held->picture) != PICTURE_OK)
        return false;
    struct bitmap backdrop = sheet_read(&reader, job->geometry, picture_reader_next_backdrop);
    bool patched =
        patches_add(draft, &backdrop, &job->prints, job->request->wanted, coded.length - coded.length / 8);
    sheet_free(&backdrop);
    if (!patched || !add_prints(draft, &job->prints))
        return false;
    /* A tag that has some of these glyphs has had its alphabet, and gets the odd other one when it is needed.
     */
    if (job->prints.count > 0 && !draft_reuses_glyphs(draft))
        add_alphabet(draft, job->request);
    return true;
}

static bool draft_backdrop(const struct job *job, enum way way, struct draft *draft)
{
    if (way == WAY_PIXELS_ONLY) {
        pixels_add_backdrop(&draft->backdrop, job->request->wanted);
        return true;
    }
    struct bitmap backdrop = prints_remove(&job->prints, job->request->wanted);
    pixels_add_backdrop(&draft->backdrop, &backdrop);
    sheet_free(&backdrop);
    bool fits = add_prints(draft, &job->prints);
    if (way != WAY_WHOLE_WITHOUT_ALPHABET)
        add_alphabet(draft, job->request);
    return fits;
}

/* Taken from the wanted pixels and not from a decoding, so a tag refuses whatever else it decodes.
 * zlib's CRC is the tag's, several times as fast. */
static uint32_t check_of(const struct picture *picture, const struct bitmap *wanted)
{
    uint32_t crc = picture_check_start(picture);
    for (size_t y = 0; y < wanted->height; y++)
        for (unsigned plane = 0; plane < picture_plane_count(picture->geometry); plane++)
            crc = crc32(crc, wanted->planes[plane] + y * wanted->stride, picture_row_bytes(wanted->width));
    return picture_check_finish(crc);
}

/* Returns the capacity that a tag needs for the update. */
static size_t write_out(const struct job *job, const struct snapshot *base, struct draft *draft,
                        struct encoded *encoded)
{
    struct buffer body = {0}, changes = {0}, diff = {0}, snapshot = {0};
    draft_finish(draft, &body, &changes);
    struct picture picture = {job->geometry, bytes_of(&body), draft->items, draft->item_count};
    uint32_t check = check_of(&picture, job->request->wanted);
    snapshot_write_diff(&diff, base, bytes_of(&changes), &picture, check);
    snapshot_write(&snapshot, &picture, check);
    size_t room = base && changes.size ? picture_merge_room(diff.size, body.size) : diff.size;
    *encoded = (struct encoded){
        .diff = xmemdup(diff.data, diff.size),
        .diff_length = diff.size,
        .stamp_bytes = draft_fresh_bytes(draft, STAMP_GLYPH),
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

static bool try_way(const struct job *job, enum way way, struct encoded *encoded)
{
    const struct snapshot *base = way < WAY_WHOLE ? job->held : NULL;
    struct draft draft;
    draft_init(&draft, base ? base->picture.body : (struct picture_bytes){0});
    bool done = way == WAY_PATCH ? draft_patch(job, &draft) : draft_backdrop(job, way, &draft);
    if (done) {
        size_t room = write_out(job, base, &draft, encoded);
        done = job->request->capacity == 0 || room <= job->request->capacity;
    }
    draft_free(&draft);
    return done;
}

static bool is_worth_trying(const struct job *job, enum way way)
{
    const struct picture_hints *hints = job->request->hints;
    switch (way) {
    case WAY_PATCH:
        return job->held;
    case WAY_NEW_BACKDROP:
        return job->held && picture_count_stamps(job->held->picture.body) > 0;
    case WAY_WHOLE:
        return hints && hints->alphabet_count > 0;
    case WAY_WHOLE_WITHOUT_ALPHABET:
        return job->prints.count > 0;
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
    struct job job = {.request = request, .geometry = picture_geometry_of(request->panel)};
    *encoded = (struct encoded){0};
    if (!suits(request->wanted, job.geometry))
        return ENCODE_WRONG_PANEL;
    struct snapshot held;
    if (snapshot_read(&held, request->snapshot, request->snapshot_length) &&
        is_same_geometry(held.picture.geometry, job.geometry))
        job.held = &held;
    prints_select(&job.prints, request->hints, request->wanted);

    for (enum way way = 0; way < WAYS; way++) {
        struct encoded attempt = {0};
        if (is_worth_trying(&job, way) && try_way(&job, way, &attempt)) {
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
