#include "server/encode/snapshot.h"

#include "proto/picture/body.h"
#include "proto/picture/diff.h"
#include "proto/picture/parse.h"
#include "proto/picture/script.h"
#include "server/encode/bitmaps.h"
#include "server/encode/encode.h"
#include "server/encode/numbers.h"
#include "server/encode/script_writer.h"

#define SNAPSHOT_VERSION 1u

static const struct picture no_picture;

static bool parse_geometry(struct picture_bytes *bytes, struct picture_geometry *geometry)
{
    uint32_t version, width, height, inks;
    if (!picture_parse_number(bytes, &version) || version != SNAPSHOT_VERSION ||
        !picture_parse_number(bytes, &width) || !picture_parse_number(bytes, &height) ||
        !picture_parse_number(bytes, &inks))
        return false;
    *geometry = (struct picture_geometry){width, height, inks};
    return width <= UINT16_MAX && height <= UINT16_MAX && inks <= UINT8_MAX;
}

bool snapshot_read(struct snapshot *snapshot, const uint8_t *bytes, size_t length)
{
    struct picture_bytes rest = {bytes, (uint32_t)length};
    struct picture_diff diff;
    uint32_t body_length;
    if (!bytes || length > UINT32_MAX || !parse_geometry(&rest, &snapshot->picture.geometry) ||
        !picture_parse_diff(rest, &diff) || diff.base_check != 0 || diff.check == 0 ||
        picture_merge_body(diff.body, no_picture.body, NULL, &body_length) != PICTURE_OK)
        return false;
    snapshot->check = diff.check;
    snapshot->picture.body = diff.body;
    return picture_run_script(diff.script, &no_picture, &snapshot->picture, snapshot->items) == PICTURE_OK &&
           picture_validate(&snapshot->picture) == PICTURE_OK;
}

void snapshot_write_diff(struct buffer *out, const struct snapshot *base, struct picture_bytes changes,
                         const struct picture *picture, uint32_t check)
{
    unsigned flags = (base ? PICTURE_HAS_BASE : 0) | (changes.length ? PICTURE_HAS_BODY : 0);
    buffer_add_byte(out, (char)(PICTURE_VERSION << 4 | flags));
    if (base)
        add_u32(out, base->check);
    add_u32(out, check);
    if (changes.length) {
        add_number(out, changes.length);
        buffer_add(out, changes.data, changes.length);
    }
    script_write(out, base ? &base->picture : &no_picture, picture);
}

void snapshot_write(struct buffer *out, const struct picture *picture, uint32_t check)
{
    add_number(out, SNAPSHOT_VERSION);
    add_number(out, picture->geometry.width);
    add_number(out, picture->geometry.height);
    add_number(out, picture->geometry.inks);
    snapshot_write_diff(out, NULL, picture->body, picture, check);
}

uint32_t snapshot_check(const uint8_t *snapshot, size_t length)
{
    struct snapshot held;
    return snapshot_read(&held, snapshot, length) ? held.check : 0;
}

bool snapshot_to_bitmap(const uint8_t *snapshot, size_t length, struct bitmap *bitmap)
{
    struct snapshot held;
    struct picture_reader reader;
    *bitmap = (struct bitmap){0};
    if (!snapshot_read(&held, snapshot, length) || picture_reader_start(&reader, &held.picture) != PICTURE_OK)
        return false;
    *bitmap = bitmap_read(&reader, held.picture.geometry, picture_reader_next);
    if (picture_reader_finish(&reader) == held.check)
        return true;
    bitmap_free(bitmap);
    return false;
}

void snapshot_bitmap_free(struct bitmap *bitmap)
{
    bitmap_free(bitmap);
}
