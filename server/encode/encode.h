/* Encodes a wanted picture as the diff that takes a tag there from what it holds.
 *
 * A snapshot is the gateway's copy of what a tag holds: the compressed picture and the stamps. It is plain
 * bytes that can be stored as they are, and needs no font or template to be read. Every function may be
 * called from any thread, and none keeps a pointer that it was given. */
#pragma once

#include <stdbool.h>

#include "proto/bitmap.h"
#include "proto/panel.h"

struct encode_request {
    const struct panel *panel;
    const struct bitmap *wanted;       /* Of the panel's size and inks. */
    const struct picture_hints *hints; /* May be NULL. */
    /* The snapshot of the tag's current picture. NULL gives a whole diff, which is valid whatever the tag
     * holds; so does a snapshot that is damaged or of another panel. */
    const uint8_t *snapshot;
    size_t snapshot_length;
    uint32_t capacity; /* In bytes, as the tag reports it; 0 for no limit. */
};

/* Owns both buffers. A caller that wants to keep one takes the pointer, sets it to NULL here, and
 * later passes it to free(). */
struct encoded {
    uint8_t *diff;
    size_t diff_length;
    size_t stamp_bytes; /* The part of diff_length that is glyphs for the tag to keep. */
    bool is_whole;
    /* What the tag holds once it has applied the diff, and the check that it will then report. */
    uint8_t *snapshot;
    size_t snapshot_length;
    uint32_t check;
};

enum encode_result {
    ENCODE_OK,
    ENCODE_TOO_LARGE,   /* For the tag's capacity. diff_length is the size of the last diff tried. */
    ENCODE_WRONG_PANEL, /* The bitmap does not have the panel's size, or has an ink that it lacks. */
};

/* Equal requests give equal bytes. After a failure `encoded` holds no memory. */
enum encode_result encode_picture(const struct encode_request *request, struct encoded *encoded);
void encoded_free(struct encoded *encoded);

/* The check that a tag reports when it holds this snapshot; 0 if the bytes are not a snapshot. */
uint32_t snapshot_check(const uint8_t *snapshot, size_t length);

/* Decodes a snapshot; false when it is damaged. Release the bitmap with snapshot_bitmap_free. */
bool snapshot_to_bitmap(const uint8_t *snapshot, size_t length, struct bitmap *bitmap);
void snapshot_bitmap_free(struct bitmap *bitmap);

/* A truncated SHA-256 of a bitmap's size and pixels. The database keeps these hashes, so they must be the
 * same in every release. */
#define PICTURE_HASH_BYTES 16
void picture_hash(const struct bitmap *bitmap, uint8_t hash[PICTURE_HASH_BYTES]);
