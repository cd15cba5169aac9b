/* A wall clock that is known to be wrong. */
#include "server/attention/sources.h"
#include "server/catalog/price_timer.h"
#include "server/delivery/views.h"

#include <inttypes.h>

static void add_proof(struct attention_pass *pass, struct clock_proof proof)
{
    int64_t minutes = (proof.behind_ms + MINUTE_MS / 2) / MINUTE_MS;
    attention_add(pass->list, ATTENTION_CLOCK, "",
                  "The tags show that the gateway's clock is behind, by about %" PRId64 " h %" PRId64
                  " min. Prices go by their time until it is set.",
                  minutes / 60, minutes % 60)
        ->since = proof.since;
}

static void add_items(struct attention_pass *pass)
{
    struct clock_proof proof = delivery_clock_proof(pass->services->delivery);
    if (proof.since != 0) {
        add_proof(pass, proof);
        return;
    }
    if (!pass->services->price_timer || !price_timer_clock_is_behind(pass->services->price_timer))
        return;
    struct attention_item *item = attention_add(
        pass->list, ATTENTION_CLOCK, "",
        "The gateway's clock is behind its last price change. No price starts or ends until it is right.");
    item->wait_ms = 3 * SECOND_MS; /* A time server's small correction is over by then. */
}

const struct attention_source clock_source = {.on_loop = add_items};
