/* Prepares an uploaded picture to be the whole label of an unlinked tag. */
#pragma once

#include "server/storage/tags.h"

struct tag_picture {
    uint8_t *png; /* In the tag's size and inks. */
    size_t size;
    json_t *warnings;
};

/* For read and write jobs. Finds the tag, and refuses one that is linked, since a picture must never hide a
 * price that counts as shown. The record has no texts, so it may be kept after the job. */
bool tag_for_picture(struct db *db, uint64_t id, struct tag_record *tag, struct error *error);

/* Scales and dithers a PNG or JPEG file, and refuses a result that the tag's flash cannot hold. Slow, and
 * needs no database. Release with tag_picture_free() either way. */
bool tag_picture_prepare(const struct tag_record *tag, const void *file, size_t size,
                         struct tag_picture *picture, struct error *error);
void tag_picture_free(struct tag_picture *picture);
