/* A wall clock that is known to be wrong. */
#include "server/attention/sources.h"
#include "server/catalog/price_timer.h"

static void add_items(struct attention_pass *pass)
{
    if (!pass->services->price_timer || !price_timer_clock_is_behind(pass->services->price_timer))
        return;
    struct attention_item *item = attention_add(
        pass->list, ATTENTION_CLOCK, "",
        "The gateway's clock is behind its last price change. No price starts or ends until it is right.");
    item->wait_ms = 3 * SECOND_MS; /* A time server's small correction is over by then. */
}

const struct attention_source clock_source = {.on_loop = add_items};
