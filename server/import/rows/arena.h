/* Memory for many small texts that are all freed together. Start from {0}. For one thread at a time. */
#pragma once

#include <stddef.h>

struct arena {
    struct arena_block *newest;
    size_t used;
};

/* The copy lasts until arena_free(). */
const char *arena_keep(struct arena *arena, const char *text);

void arena_free(struct arena *arena);
