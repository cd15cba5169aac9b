/* A picture's body: its coded backdrop, then its stamps. A diff's body may also say "keep" in place of the
 * backdrop or of a run of stamps. All results point into the bytes that were given. */
#pragma once

#include <stdbool.h>

#include "proto/picture/format.h"

struct picture_stamp {
    uint16_t width;
    uint16_t height;
    struct picture_bytes coded;
};

/* Both remove their part from the front of `rest`. False when it is malformed, absent or a "keep". */
bool picture_parse_backdrop(struct picture_bytes *rest, struct picture_bytes *coded);
bool picture_parse_stamp(struct picture_bytes *rest, struct picture_stamp *stamp);

/* False when the body has no stamp of that number. */
bool picture_find_stamp(struct picture_bytes body, uint32_t index, struct picture_stamp *stamp);
uint32_t picture_count_stamps(struct picture_bytes body);

struct picture_sink {
    void (*write)(void *context, const uint8_t *bytes, size_t length);
    void *context;
};

/* Writes the new body to `sink`: a diff's body, `changes`, with each "keep" replaced by that part of the
 * base's body, `held`. Sets `*length` to its length. With a NULL sink it only checks and measures. `held` is
 * empty for a whole diff. */
enum picture_result picture_merge_body(struct picture_bytes changes, struct picture_bytes held,
                                       const struct picture_sink *sink, uint32_t *length);
