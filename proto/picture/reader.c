#include "proto/picture/reader.h"

#include <string.h>

#include "proto/crc32.h"
#include "proto/picture/body.h"

enum picture_result picture_reader_start(struct picture_reader *reader, const struct picture *picture)
{
    memset(reader, 0, offsetof(struct picture_reader, states));
    enum picture_result result = picture_validate(picture);
    if (result != PICTURE_OK)
        return result;
    struct picture_bytes rest = picture->body, coded;
    picture_parse_backdrop(&rest, &coded);
    reader->picture = *picture;
    reader->crc = picture_check_start(picture);
    reader->backdrop = picture_stream_open(picture->body.data, coded);
    memcpy(reader->states, picture_start_states, sizeof reader->states);
    return PICTURE_OK;
}

bool picture_reader_next_backdrop(struct picture_reader *reader, const uint8_t *planes[2])
{
    struct picture_geometry geometry = reader->picture.geometry;
    if (reader->y >= geometry.height)
        return false;
    unsigned bytes = picture_row_bytes(geometry.width);
    for (unsigned plane = 0; plane < picture_plane_count(geometry); plane++) {
        const uint8_t *row = picture_decode_row(&reader->backdrop, reader->picture.body.data, reader->states,
                                                reader->histories[plane], geometry.width, reader->y);
        memcpy(reader->rows[plane], row, bytes);
    }
    /* On glass of three inks, turn yellow into red, so that no input can ask for an ink that is not there. */
    if (geometry.inks == 3)
        for (unsigned i = 0; i < bytes; i++)
            reader->rows[0][i] &= (uint8_t)~reader->rows[1][i];
    planes[0] = reader->rows[0];
    planes[1] = picture_plane_count(geometry) == 2 ? reader->rows[1] : NULL;
    reader->y++;
    return true;
}

/* Inserts the decoding state of a stamp that starts on this row at `offset` in stamp_memory. */
static void open_stamp(struct picture_reader *reader, const struct picture_item *item, uint32_t offset)
{
    uint8_t *memory = reader->stamp_memory + offset;
    uint32_t size = picture_item_memory(item);
    memmove(memory + size, memory, reader->stamp_memory_used - offset);
    reader->stamp_memory_used += size;

    struct picture_stamp stamp;
    picture_find_stamp(reader->picture.body, item->stamp, &stamp);
    struct picture_stream stream = picture_stream_open(reader->picture.body.data, stamp.coded);
    memset(memory, 0, size);
    memcpy(memory, &stream, sizeof stream);
}

static void close_stamp(struct picture_reader *reader, const struct picture_item *item, uint32_t offset)
{
    uint8_t *memory = reader->stamp_memory + offset;
    uint32_t size = picture_item_memory(item);
    reader->stamp_memory_used -= size;
    memmove(memory, memory + size, reader->stamp_memory_used - offset);
}

static const uint8_t *decode_stamp_row(struct picture_reader *reader, const struct picture_item *item,
                                       uint32_t item_row, uint32_t offset)
{
    uint8_t *memory = reader->stamp_memory + offset;
    /* Copied out and back, because stamp_memory is not aligned. */
    struct picture_stream stream;
    memcpy(&stream, memory, sizeof stream);
    const uint8_t *row = picture_decode_row(&stream, reader->picture.body.data, NULL, memory + sizeof stream,
                                            item->width, item_row);
    memcpy(memory, &stream, sizeof stream);
    return row;
}

static void paint_items(struct picture_reader *reader, uint32_t y, uint8_t *const planes[2])
{
    uint32_t offset = 0;
    for (uint32_t i = 0; i < reader->picture.item_count; i++) {
        const struct picture_item *item = &reader->picture.items[i];
        uint32_t item_row = y - item->y;
        if (item_row >= item->height)
            continue;
        if (item->stamp == PICTURE_FILL) {
            picture_paint_row(planes, item, NULL);
            continue;
        }
        if (item_row == 0)
            open_stamp(reader, item, offset);
        picture_paint_row(planes, item, decode_stamp_row(reader, item, item_row, offset));
        if (item_row + 1 == item->height)
            close_stamp(reader, item, offset);
        else
            offset += picture_item_memory(item);
    }
}

bool picture_reader_next(struct picture_reader *reader, const uint8_t *planes[2])
{
    uint32_t y = reader->y;
    if (!picture_reader_next_backdrop(reader, planes))
        return false;
    paint_items(reader, y, (uint8_t *const[]){reader->rows[0], planes[1] ? reader->rows[1] : NULL});
    for (unsigned plane = 0; plane < 2 && planes[plane]; plane++)
        reader->crc =
            crc32_update(reader->crc, planes[plane], picture_row_bytes(reader->picture.geometry.width));
    return true;
}

uint32_t picture_reader_finish(struct picture_reader *reader)
{
    const uint8_t *planes[2];
    while (picture_reader_next(reader, planes))
        continue;
    return picture_check_finish(reader->crc);
}
