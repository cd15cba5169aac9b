/* Decodes a picture row by row, top to bottom, in the memory of one struct, which the caller owns. */
#pragma once

#include "proto/picture/picture.h"
#include "proto/picture/rows.h"

/* Every member is private. */
struct picture_reader {
    struct picture picture;
    uint32_t y;
    uint32_t crc;
    struct picture_stream backdrop;
    uint32_t stamp_memory_used;
    /* A struct picture_stream and a row history for each stamp that crosses the row, in the items' order. */
    uint8_t stamp_memory[PICTURE_STAMP_MEMORY];
    uint8_t histories[2][PICTURE_HISTORY_BYTES(PICTURE_MAX_ROW_BYTES)];
    uint8_t rows[2][PICTURE_MAX_ROW_BYTES];
    uint8_t states[PICTURE_CONTEXTS];
};

/* Validates the picture and starts a pass over its rows. Its body and items must stay in place during the
 * pass. After a failure there are no rows. */
enum picture_result picture_reader_start(struct picture_reader *reader, const struct picture *picture);

/* Points `planes` at the next row, valid until the next call; planes[1] is NULL for two inks. False when
 * all rows have been read. */
bool picture_reader_next(struct picture_reader *reader, const uint8_t *planes[2]);

/* Like picture_reader_next, but gives the backdrop without the items and computes no check. Do not mix it
 * with picture_reader_next or picture_reader_finish in one pass. */
bool picture_reader_next_backdrop(struct picture_reader *reader, const uint8_t *planes[2]);

/* Reads any rows that are left, and gives the picture's check. */
uint32_t picture_reader_finish(struct picture_reader *reader);
