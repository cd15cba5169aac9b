/* A shop in one process and in virtual time: the gateway's storage, price timer, delivery and rollouts,
 * joined by cables to simulated access points and tags that run the firmware's own code. Every write goes
 * through the functions that the API uses, and is told to the ledger and the checker. Failures are cmocka's.
 */
#pragma once

#include "server/attention/attention.h"
#include "server/catalog/price_timer.h"
#include "server/delivery/views.h"
#include "server/firmware/rollouts.h"
#include "tests/unit/support/test.h"
#include "tests/unit/walk/cable.h"

#define SHOP_TAGS 6 /* The last is wired. */
#define SHOP_RADIO_TAGS (SHOP_TAGS - 1)
#define SHOP_ACCESS_POINTS 2
#define SHOP_CABLES (SHOP_ACCESS_POINTS + 1)
#define SHOP_PRODUCTS 4
#define NO_PRODUCT (-1)

/* The gateway's members are NULL while it is down. */
struct shop {
    struct sim_store *store;
    struct cable cables[SHOP_CABLES]; /* The access points', then the wired tag's. */
    char *folder;
    bool is_traced;
    bool has_list;
    unsigned gateway_run; /* Counts its starts. */

    uv_loop_t loop;
    struct events events;
    struct storage *storage;
    struct price_timer *price_timer;
    struct delivery *delivery;
    struct rollouts *rollouts;
    struct attention *attention; /* Only with `has_list`. */
};

extern struct shop shop;

/* Starts at 09:00 UTC with the gateway running, every product priced, and every tag enrolled and linked. With
 * `is_traced` it prints the gateway's log and each shop_trace(). */
void shop_open(uint64_t seed, bool is_traced);

/* Adds other hardware to the store in place of a shop's usual access point or tag; or gives NULL. */
struct shop_hardware {
    struct sim_node *(*add_access_point)(struct sim_store *store, int index);
    struct sim_node *(*add_tag)(struct sim_store *store, int tag);
};

void shop_open_with(uint64_t seed, bool is_traced, struct shop_hardware hardware);

/* The gateway also has its work list. list_checker.h then takes the place of checker.h, whose promises assume
 * a right clock and a database that never goes back. */
void shop_open_with_list(uint64_t seed, bool is_traced);

/* Also fails if a model of the hardware has seen a violation. */
void shop_close(void);

void shop_trace(const char *format, ...) PRINTF_LIKE(1);
void shop_wait(int64_t milliseconds);

const char *shop_sku(int product); /* NULL for NO_PRODUCT. */
int64_t shop_cents(const char *amount);
struct sim_node *shop_tag(int tag);
struct tag_view shop_view(int tag);

/* The tag's item on the work list, or NULL. It lasts until time moves on. */
const struct attention_item *shop_item(int tag);
bool shop_lists(enum attention_kind kind);

/* The catalog's time, which stands still while the gateway's clock is behind it. */
int64_t shop_catalog_time(void);

void shop_start_gateway(void);

/* A crash loses the writes that were waiting, and all that was not yet on the cables. */
void shop_stop_gateway(bool crashes);

/* Both run a job, and fail the test if that fails. */
void shop_read(storage_job job, void *context);
void shop_write(storage_job job, void *context);

/* What shop_set_price() was given, and the update that it made. */
struct shop_price {
    int product;
    bool is_offer;
    const char *amount;
    int64_t starts;
    int64_t update;
};

/* An entry of POST /prices. `member` is "price" or "sale_price", and an instant of 0 is left out. The result
 * borrows `amount`. */
struct shop_price shop_set_price(int product, const char *member, const char *amount, int64_t starts,
                                 int64_t ends);

/* Withdraws what shop_set_price() scheduled. */
void shop_withdraw_price(const struct shop_price *price);

/* The first enrols the tag too, if it is not enrolled. */
void shop_link(int tag, int product);
void shop_redraw(int tag);
void shop_release(int tag);

/* checker.h can follow only a deletion `at_once`, and none of the four after this. */
void shop_delete_tag(int tag, bool at_once);
void shop_delete_product(int product);
void shop_add_product(int product);

/* There is one backup. The gateway must be down for a restore, which starts it. */
void shop_back_up(void);
void shop_restore(void);

/* Waits until the checker finds nothing left to do, and fails if that takes longer than the limit. */
void shop_await_calm(int64_t limit_ms);
