/* Makes zone files, so that a test does not depend on the installed tzdata. */
#pragma once

#include <stdint.h>

#include "server/base/buffer.h"

struct zone_change {
    int64_t at;
    int32_t offset;
};

struct zone_description {
    int32_t first_offset;
    const char *rule; /* NULL makes a file of version 1. */
    size_t change_count;
    struct zone_change changes[4];
};

/* The caller frees the buffer. */
struct buffer zone_file_bytes(const struct zone_description *zone);
