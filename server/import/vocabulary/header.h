/* Recognises one column header: which fields it may name, and what it says of tax, currency and units. Safe
 * on any thread; the struct holds no other memory. */
#pragma once

#include "server/import/vocabulary/vocabulary.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    HEADER_SIZE = 256
};

struct header {
    uint8_t ranks[FIELD_COUNT]; /* How surely it names each field: an enum rank. */
    bool with_tax;
    bool without_tax;
    bool is_cost;
    bool hints_at_offer;
    bool is_branch_price; /* "Price [Main Street]" */
    char currency[4];     /* The one it names, or "". */
    char unit[16];        /* From "Net weight (g)", or "". */
};

void header_read(const char *text, struct header *header);
/* Whether the text names any field surely enough to suggest a header row. */
bool header_is_known(const char *text);

/* Writes a key for comparing headers, which is the same for "Unit_Price " and "unit price". */
void header_key(const char *text, char key[HEADER_SIZE]);
