/* Turns a product into the content of its label at a given instant, present or future. The result is what
 * render_label() draws. */
#pragma once

#include "server/catalog/book/book.h"
#include "server/catalog/settings.h"
#include "server/render/label_content.h"

struct catalog_label {
    struct label_content content; /* Its kind is LABEL_NO_PRICE while no price is in force. */
    int64_t next_change_ms;       /* The first later instant at which the content changes; 0 if none. */
    int64_t first_end_ms;         /* The earliest end among the prices in force; 0 if none has one. */
    void *memory;                 /* Holds all that `content` points to. The struct may be moved. */
};

/* For read and write jobs. False, with `label` zeroed, when there is no such product. For the present, pass
 * catalog_clock_now() as `at`. Release with catalog_label_free(), on any thread. */
bool catalog_label_load(struct db *db, const struct catalog_settings *settings, const char *sku, int64_t at,
                        struct catalog_label *label);

/* The same for a product in the form of PUT /products/{sku}, with no database. */
bool catalog_label_from_json(const json_t *json, const struct catalog_settings *settings, int64_t at,
                             struct catalog_label *label, struct error *error);

/* The same for a product in memory, at its book's instant. */
void catalog_label_make(const struct product *product, const struct price_book *book,
                        const struct catalog_settings *settings, struct catalog_label *label);

void catalog_label_free(struct catalog_label *label);
