/* Reads the price off a tag's simulated glass. The linker sends every call of label_draw() through here (see
 * CMakeLists.txt), so each picture that can reach a glass is known by its pixels. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct glass {
    int product;   /* Whose price it is; NO_PRODUCT if it has none. */
    int64_t price; /* In cents, or NO_AMOUNT. */
    /* By glass_drawings(): when this picture was first drawn for the tag, and when last. 0 for never. */
    uint64_t first_drawn;
    uint64_t last_drawn;
    uint32_t refreshes;
    bool is_spoiled; /* A later refresh was cut short. */
};

/* As its last finished refresh left it. */
struct glass glass_of(int tag);

/* How many labels have been drawn so far, for all tags. It puts events in order, whatever the clock does. */
uint64_t glass_drawings(void);

/* Pictures are remembered only between these two. */
void glass_start(void);
void glass_stop(void);
