#include "server/import/rows/arena.h"

#include <string.h>

#include "server/base/alloc.h"

enum {
    BLOCK_SIZE = 256 * 1024 /* Thousands of texts for each allocation. */
};

struct arena_block {
    struct arena_block *older;
    char text[];
};

const char *arena_keep(struct arena *arena, const char *text)
{
    size_t size = strlen(text) + 1;
    if (size == 1)
        return "";
    if (!arena->newest || arena->used + size > BLOCK_SIZE) {
        struct arena_block *block = xmalloc(sizeof *block + (size > BLOCK_SIZE ? size : BLOCK_SIZE));
        block->older = arena->newest;
        *arena = (struct arena){.newest = block};
    }
    char *copy = memcpy(arena->newest->text + arena->used, text, size);
    arena->used += size;
    return copy;
}

void arena_free(struct arena *arena)
{
    while (arena->newest) {
        struct arena_block *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
