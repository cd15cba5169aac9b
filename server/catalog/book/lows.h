/* The 30-day low: the lowest price of the 30 days before the present one began. It is worked out step by step
 * from the prices in force, and keeps only as much of the past as later steps can need.
 *
 * The structs hold no other memory, and any thread may use its own. */
#pragma once

#include "server/storage/price_entries.h"

/* What shoppers can pay from some instant on. */
struct price_step {
    int64_t at;
    int64_t price; /* NO_AMOUNT while there is none. */
    bool is_offer;
    bool is_markdown;
    int64_t regular;
    int64_t card_price;
    bool is_mistake; /* Of the price and the card price, if they begin with this step. */
};

/* A time during which the price stays the same. */
struct price_period {
    int64_t price;
    bool is_offer;
    bool is_markdown;
    bool counts; /* False for a markdown, a mistake and a price of 0. */
    struct past_price low[LOW_KINDS];
    struct past_price
        campaign_low[LOW_KINDS]; /* The low before the first of an unbroken run of reductions. */
    int64_t own_prior_price;     /* The store's own, which lasts as long as the price. */
};

struct lows {
    struct price_period present;
    /* The last period that counted, while the present one does not. If its price returns, it carries on. */
    struct price_period paused;
    /* As of the last step. */
    int64_t regular;
    int64_t card_price;
    bool card_price_counts;
    struct past_prices past[LOW_KINDS];
};

void lows_init(struct lows *lows);

/* Call it whenever a price may have changed. */
void lows_step(struct lows *lows, const struct price_step *step);

/* Starts from a checkpoint. `step` has the prices at its instant. */
void lows_restore(struct lows *lows, const struct price_checkpoint *checkpoint,
                  const struct price_step *step);

/* Whether a checkpoint can hold the lows. It cannot while a price does not count, as during a markdown. */
bool lows_fit_checkpoint(const struct lows *lows);

/* Fills in the checkpoint's lows, which must fit. */
void lows_save(const struct lows *lows, struct price_checkpoint *checkpoint);

/* Rounds down where it must, which can only understate a reduction. */
void lows_convert(struct lows *lows, int from_decimals, int to_decimals);
