/* The limits, results and basic types of the picture format, which docs/picture-format.md specifies. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "proto/panel.h"

#define PICTURE_VERSION 1u

/* A tag holds a new picture's items in RAM, at 10 bytes each. */
#define PICTURE_MAX_ITEMS 96u
#define PICTURE_MAX_STAMPS 128u
#define PICTURE_MAX_ROW_BYTES ((PANEL_MAX_WIDTH + 7u) / 8u)

/* A tag reports each of these as the enum air_result of the same name. */
enum picture_result {
    PICTURE_OK,
    PICTURE_WRONG_BASE,    /* The diff builds on a picture that is not the current one. */
    PICTURE_MISSING_STAMP, /* It keeps or places a stamp that is not there. */
    PICTURE_BAD_DATA,      /* It is malformed, or its result fails the check. */
    PICTURE_NO_ROOM,       /* It does not fit the tag's picture flash. */
};

/* A view of bytes that it does not own. */
struct picture_bytes {
    const uint8_t *data;
    uint32_t length;
};

/* Never larger than PANEL_MAX_WIDTH by PANEL_MAX_HEIGHT, nor empty. */
struct picture_geometry {
    uint16_t width;
    uint16_t height;
    uint8_t inks;
};

static inline struct picture_geometry picture_geometry_of(const struct panel *panel)
{
    return (struct picture_geometry){panel->width, panel->height, panel->inks};
}

static inline unsigned picture_plane_count(struct picture_geometry geometry)
{
    return geometry.inks > 2 ? 2 : 1;
}

static inline unsigned picture_row_bytes(unsigned width)
{
    return (width + 7) / 8;
}
