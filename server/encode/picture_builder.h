/* A picture being put together for a tag: its items, and the stamps that it keeps, gains and loses.
 * A draft owns its memory, but borrows the held body until picture_builder_free. */
#pragma once

#include "proto/bitmap.h"
#include "proto/picture/picture.h"
#include "server/base/buffer.h"

enum stamp_use {
    STAMP_SPARE, /* Held, and kept while there is room in case it comes back. */
    STAMP_GLYPH,
    STAMP_PATCH,
};

struct builder_stamp {
    uint32_t offset; /* Of its bytes: in the held body if it is held, and in `new_stamps` if not. */
    uint32_t length;
    enum stamp_use use;
};

struct picture_builder {
    struct picture_bytes held_body;
    struct buffer backdrop; /* As in a body; empty while the held one serves. */
    struct buffer new_stamps;
    /* The held stamps in their order, then the new ones. At most PICTURE_MAX_STAMPS are in use. */
    struct builder_stamp stamps[2 * PICTURE_MAX_STAMPS - 1];
    uint32_t held_count;
    uint32_t stamp_count;
    uint32_t used_count;
    bool has_alphabet; /* The glyphs in use are all that the label's prices need, not just this one's. */
    struct picture_item items[PICTURE_MAX_ITEMS];
    uint32_t item_count;
};

/* `held_body` is empty for a whole update. */
void picture_builder_init(struct picture_builder *builder, struct picture_bytes held_body);
void picture_builder_free(struct picture_builder *builder);

/* Makes sure that the tag will have this stamp, and gives its number in the draft; -1 when all are taken. */
int picture_builder_require_stamp(struct picture_builder *builder, const struct glyph_mask *mask,
                                  enum stamp_use use);

/* Adds an item, with a stamp unless `mask` is NULL. False when the items or the stamps are full. */
bool picture_builder_add_item(struct picture_builder *builder, struct picture_item item,
                              const struct glyph_mask *mask, enum stamp_use use);

/* Whether any glyph in use is one that the tag holds already. */
bool picture_builder_reuses_glyphs(const struct picture_builder *builder);

/* The bytes of the new stamps that have this use. */
size_t picture_builder_new_bytes(const struct picture_builder *builder, enum stamp_use use);

/* Writes the new picture's body, and the update's, which stays empty when the body does not change.
 * Items get their stamps' final numbers, so nothing may be added afterwards. */
void picture_builder_finish(struct picture_builder *builder, struct buffer *body, struct buffer *changes);
