/* Reads product changes from the API's JSON. Errors name the field at fault. Safe on any thread. */
#pragma once

#include "server/base/buffer.h"
#include "server/catalog/change.h"

/* `change` borrows from the JSON and from this struct. Call json_change_free(), even after a failure. */
struct json_change {
    struct product_change change;
    struct buffer gtins;
    char *fields;
};

/* The body of PUT or PATCH /products/{sku}. With `sku` NULL the body must name it. */
bool json_change_read(const json_t *body, enum change_kind kind, const char *sku,
                      const struct catalog_settings *settings, struct json_change *read, struct error *error);
void json_change_free(struct json_change *read);

/* Reads one entry of POST /prices. The change borrows from `entry`. */
bool price_entry_read(const json_t *entry, const struct catalog_settings *settings,
                      struct product_change *change, struct error *error);

/* Reads the value of a member "multi_buy" that is not null. */
bool multi_buy_read(const json_t *object, const struct catalog_settings *settings,
                    struct multi_buy *multi_buy, struct error *error);

/* Refuses what an entry with dates cannot hold: a regular price beside another, since the dates could be
 * meant for either, and a null. price_entry_read() has checked this if the entry had dates of its own. */
bool price_entry_check_dated(const struct product_change *change, struct error *error);
