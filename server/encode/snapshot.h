/* Reads and writes snapshots, and writes diffs. A snapshot's bytes are a version and the picture's geometry,
 * then a whole diff that makes the picture. */
#pragma once

#include "proto/picture/picture.h"
#include "server/base/buffer.h"

/* Points into the bytes that it was read from, and into itself: do not copy it. */
struct snapshot {
    struct picture picture;
    uint32_t check;
    struct picture_item items[PICTURE_MAX_ITEMS];
};

/* False when the bytes are not of the right form. Only decoding shows whether the check is right. */
bool snapshot_read(struct snapshot *snapshot, const uint8_t *bytes, size_t length);

/* Both append to `out`. `changes` is the diff's body. With a NULL `base` the diff is whole, and `changes` is
 * the picture's entire body. */
void snapshot_write(struct buffer *out, const struct picture *picture, uint32_t check);
void snapshot_write_diff(struct buffer *out, const struct snapshot *base, struct picture_bytes changes,
                         const struct picture *picture, uint32_t check);
