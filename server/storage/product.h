/* A product as it is stored. Its prices are entries of their own: see price_entries.h.
 *
 * Amounts are in the currency's minor unit, and instants in Unix milliseconds. An absent amount is NO_AMOUNT,
 * an absent instant 0 and an absent text "". */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NO_AMOUNT (-1)

/* The texts are borrowed. */
struct product_details {
    const char *name;
    const char *brand;
    const char *quantity;
    const char *unit_price_per;
    const char *gtins;  /* Separated by spaces. */
    const char *fields; /* A JSON object of texts, with sorted keys. */
    int64_t deposit;
    const char *category;
    bool sold_out;
    int64_t
        anchor_price; /* The price on a day that the law names, which some countries print beside today's. */
};

enum offer_flag {
    OFFER_RUNNING = 1,
    OFFER_SCHEDULED = 2,
};

/* How far the product's schedule has been recorded: see server/catalog/schedule.h. */
struct product_progress {
    int64_t announced_at; /* The history and the updates have every change up to this instant. */
    int64_t next_change;  /* The first start or end after that, or 0. */
    int offers;           /* Of enum offer_flag. */
    bool is_overridden;   /* As book_is_overridden() says. */
};

/* The next_change of a product whose history may not end with its prices, as after a migration. */
#define PROGRESS_UNCHECKED 1

struct product {
    int64_t id; /* 0 until it is stored. */
    const char *sku;
    struct product_details details;
    struct product_progress progress;
    const void *book_cache; /* Borrowed, and may be NULL: see server/catalog/book/cache.h. */
    size_t book_cache_size;
};
