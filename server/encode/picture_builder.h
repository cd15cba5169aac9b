/* Builds the next picture for a tag: its items, and which stamps it keeps, gains and drops. "Held" means in
 * the picture that the tag has now. A builder owns its buffers, and borrows the held body until
 * picture_builder_free. */
#pragma once

#include "proto/bitmap.h"
#include "proto/picture/picture.h"
#include "server/base/buffer.h"

enum stamp_use {
    STAMP_SPARE, /* Held but not needed now; kept while there is room, in case a later label needs it. */
    STAMP_GLYPH,
    STAMP_PATCH, /* Pixels that correct the backdrop; see patches.h. */
};

struct builder_stamp {
    uint32_t offset; /* Of its bytes, in `held_body` or in `new_stamps`. */
    uint32_t length;
    enum stamp_use use;
};

struct picture_builder {
    struct picture_bytes held_body;
    struct buffer backdrop; /* A new backdrop, coded as in a body; empty to keep the held one. */
    struct buffer new_stamps;
    /* The held stamps in their order, then the new ones. At most PICTURE_MAX_STAMPS are in use. An index must
     * fit an item's `stamp` and differ from PICTURE_FILL, hence the - 1. */
    struct builder_stamp stamps[2 * PICTURE_MAX_STAMPS - 1];
    uint32_t held_count;
    uint32_t stamp_count;
    uint32_t used_count; /* The stamps that are not STAMP_SPARE. */
    bool has_alphabet;   /* The stamps in use include the glyphs that other prices would need. */
    struct picture_item items[PICTURE_MAX_ITEMS];
    uint32_t item_count;
};

/* `held_body` is empty for a whole diff. */
void picture_builder_init(struct picture_builder *builder, struct picture_bytes held_body);
void picture_builder_free(struct picture_builder *builder);

/* Marks this shape as in use, adding a stamp if there is none for it. Returns its index in `stamps`, or -1 if
 * there is no room for another. */
int picture_builder_require_stamp(struct picture_builder *builder, const struct glyph_mask *mask,
                                  enum stamp_use use);

/* Adds an item, with a stamp unless `mask` is NULL. False when the items or the stamps are full. */
bool picture_builder_add_item(struct picture_builder *builder, struct picture_item item,
                              const struct glyph_mask *mask, enum stamp_use use);

/* Whether any glyph in use is one that the tag holds already. */
bool picture_builder_reuses_glyphs(const struct picture_builder *builder);

/* The bytes of the new stamps that have this use. */
size_t picture_builder_new_bytes(const struct picture_builder *builder, enum stamp_use use);

/* Appends the new picture's body to `body`, and the diff's body to `changes`, which stays empty when the body
 * does not change. It gives the items their stamps' final numbers, so add nothing afterwards. */
void picture_builder_finish(struct picture_builder *builder, struct buffer *body, struct buffer *changes);
