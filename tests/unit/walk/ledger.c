#include "tests/unit/walk/ledger.h"

#include "server/base/map.h"

#include <inttypes.h>

struct ledger ledger;

static struct ledger backup;
static struct map update_ids; /* A set. */

void ledger_start(void)
{
    ledger = (struct ledger){0};
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        ledger.tags[tag].product = NO_PRODUCT;
    update_ids = (struct map){0};
}

void ledger_stop(void)
{
    map_free(&update_ids, NULL);
}

void ledger_add_update(int64_t id)
{
    if (map_put(&update_ids, &id, sizeof id, &update_ids))
        fail_msg("promise broken: two updates have had the id %" PRId64, id);
}

void ledger_price_stated(int product)
{
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        ledger.tags[tag].statements += ledger.tags[tag].product == product;
}

void ledger_tag_linked(int tag, int product)
{
    struct ledger_tag *entry = &ledger.tags[tag];
    entry->enrolments += entry->state != TAG_ENROLLED;
    entry->state = TAG_ENROLLED;
    entry->product = product;
    entry->statements++;
}

void ledger_tag_deleted(int tag, bool at_once)
{
    ledger.tags[tag].state = at_once ? TAG_FORGOTTEN : TAG_DELETED;
    ledger.tags[tag].product = NO_PRODUCT;
    ledger.tags[tag].statements++;
}

void ledger_back_up(void)
{
    backup = ledger;
}

void ledger_restore(void)
{
    struct ledger lost = ledger;
    ledger = backup;
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        struct ledger_tag *entry = &ledger.tags[tag];
        /* The backup may rightly have forgotten it already, and it has been given a price since. */
        if (entry->state == TAG_DELETED && entry->enrolments != lost.tags[tag].enrolments)
            entry->state = TAG_FORGOTTEN;
        entry->enrolments = lost.tags[tag].enrolments;
        entry->statements = lost.tags[tag].statements;
    }
}

int ledger_product_of(int tag)
{
    int product = ledger.tags[tag].product;
    return product == NO_PRODUCT || !ledger.has_product[product] ? NO_PRODUCT : product;
}
