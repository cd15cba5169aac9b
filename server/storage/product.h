/* A product as it is stored; server/catalog/pricing.h has the rules for its prices. Amounts are in the
 * currency's minor unit, and instants in Unix milliseconds. An absent amount is NO_AMOUNT, an absent instant
 * 0 and an absent text "". */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NO_AMOUNT (-1)

/* Fixed sizes, so that a struct pricing holds no other memory and can be copied. */
enum {
    MAX_PAST_PRICES = 32,
    MAX_SCHEDULED_PRICES = 32,
    MEASURE_NAME_SIZE = 16,
    PRICE_AUTHOR_SIZE = 96,
};

/* The texts are borrowed. */
struct product_details {
    const char *name;
    const char *brand;
    const char *quantity;
    const char *unit_price_per;
    const char *gtins;  /* Separated by spaces. */
    const char *fields; /* A JSON object of texts, with sorted keys. */
    int64_t deposit;
};

enum price_setter {
    SET_BY_STORE,
    SET_BY_CHAIN,
};

/* The prices in force of the store, or of its chain. */
struct price_set {
    int64_t price;
    int64_t temporary; /* Replaces `price` for a time, without looking like an offer. */
    int64_t temporary_ends;
    int64_t offer;
    int64_t offer_starts;
    int64_t offer_ends;
};

/* The unit price and prior price that the store gave, which are used in place of computed ones. */
struct own_reference_prices {
    int64_t unit_price;     /* In tenths of the minor unit. */
    int64_t unit_price_for; /* The price that it came with. */
    char unit_price_per[MEASURE_NAME_SIZE];
    int64_t prior_price;
};

struct past_price {
    int64_t amount;
    int64_t until;
};

struct scheduled_price {
    bool is_offer;
    enum price_setter setter;
    int64_t amount;
    int64_t starts;
    int64_t ends;
    struct own_reference_prices own;
    int64_t update;
    char author[PRICE_AUTHOR_SIZE];
};

struct pricing {
    struct price_set lists[2]; /* By setter. */
    struct own_reference_prices own;
    int64_t low;          /* The lowest price of the 30 days before the current one. */
    int64_t campaign_low; /* The same, before the first of an unbroken run of reductions. */
    size_t past_count;
    struct past_price past[MAX_PAST_PRICES]; /* Oldest first, each dearer than the one before. */
    size_t scheduled_count;
    struct scheduled_price scheduled[MAX_SCHEDULED_PRICES]; /* Soonest first. */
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
};

struct product {
    int64_t id; /* 0 until it is stored. */
    const char *sku;
    struct product_details details;
    struct product_progress progress;
    struct pricing pricing;
};
