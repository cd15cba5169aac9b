/* The fields that a template's texts and conditions can name, such as {name} and {price}, and their values
 * for one label. A binding borrows its content and formats, and is for one thread. */
#pragma once

#include "server/render/label_content.h"
#include "server/render/locale/formats.h"

/* How a field affects the drawing of any text that contains it. */
enum field_trait {
    TRAIT_WHOLE = 1,         /* A cut value would mislead, so a text that does not fit is left out. */
    TRAIT_AMOUNT = 2,        /* It is money, so a text that does not fit is a fault. */
    TRAIT_FOLLOWS_PRICE = 4, /* It changes with the price, so its glyphs are hinted as stamps. */
    TRAIT_IS_PRICE = 8,      /* It is the price to pay. */
    TRAIT_CONDITION = 16,    /* It is what a price depends on, and is as important as an amount. */
    TRAIT_IS_PRIOR_PRICE = 32,
    TRAIT_IS_CARD_PRICE = 64,
    TRAIT_IS_MULTI_BUY = 128,
    TRAIT_IS_REGULAR_PRICE = 256,
};

struct binding {
    const struct label_content *content;
    struct formats *formats;
    bool unwritable; /* Set when an amount could not be written. */
};

struct field_description {
    const char *name;
    const char *description;
};

/* The field at `index`, which is static; NULL past the last. */
const struct field_description *binding_field_at(size_t index);

/* A name is `size` bytes, and need not end in a NUL. */
bool binding_knows(const char *name, size_t size);

/* Adds the field's value to the text and its traits to *traits. False when it has no value. */
bool binding_add(struct binding *binding, const char *name, size_t size, struct text *text, unsigned *traits);

bool binding_has_value(struct binding *binding, const char *name);
