/* Months of random requests for one product. A script holds no other memory. */
#pragma once

#include <stdint.h>

#include "server/base/buffer.h"
#include "tests/unit/catalog/book_model_label.h"

struct script {
    uint64_t seed;
    struct low_rules rules;
    struct request requests[MAX_REQUESTS];
    int count;
};

/* The same seed gives the same script. No date in it is after LAST_DAY. */
void script_make(struct script *script, uint64_t seed);
void script_remove(struct script *script, int index);

/* These add text for people to `out`. */
void script_print(const struct script *script, struct buffer *out);
void shelf_print(const struct shelf *shelf, struct buffer *out);
