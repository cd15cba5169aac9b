/* The shop's own record of what it has asked of the gateway. shop.c writes it, and a restore puts it back as
 * it puts the database back. */
#pragma once

#include "tests/unit/walk/shop.h"

enum enrolment_state {
    TAG_FORGOTTEN, /* Never enrolled, or deleted for good. Nothing is promised of its glass. */
    TAG_ENROLLED,
    TAG_DELETED, /* Its price is to come off. */
};

struct ledger {
    struct ledger_tag {
        enum enrolment_state state;
        int product;
        unsigned enrolments; /* How often it has been enrolled anew. A restore leaves this and the next. */
        unsigned statements; /* How often it has been linked, released, deleted or sent a present price. */
    } tags[SHOP_TAGS];
    bool has_product[SHOP_PRODUCTS];
};

extern struct ledger ledger;

void ledger_start(void);
void ledger_stop(void);

/* Fails the test with "promise broken" if the id has been given before, also before a restore. */
void ledger_add_update(int64_t id);

void ledger_price_stated(int product);
void ledger_tag_linked(int tag, int product);
void ledger_tag_deleted(int tag, bool at_once);

void ledger_back_up(void);
void ledger_restore(void);

/* The product whose price the tag should show; else NO_PRODUCT. */
int ledger_product_of(int tag);
