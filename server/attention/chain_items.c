/* A store that does not get its chain's prices, or has refused some. */
#include "server/attention/sources.h"
#include "server/chain/chain.h"
#include "server/storage/chain_problems.h"

/* Long enough for a cluster to replace a server. */
#define OUTAGE_WAIT_MS (30 * SECOND_MS)

static bool read_refusals(struct db *db, void *concern_shelves, struct error *error)
{
    (void)error;
    *(bool *)concern_shelves = storage_refusals_concern_shelves(db);
    return true;
}

static void add_items(struct attention_pass *pass)
{
    if (!pass->services->chain)
        return;
    json_t *state = chain_state(pass->services->chain);
    const char *trouble = json_string_value(json_object_get(state, "trouble"));
    if (!json_is_true(json_object_get(state, "connected")))
        attention_add(pass->list, ATTENTION_CHAIN, "line", "Prices from head office do not arrive: %s.",
                      trouble ? trouble : "not connected yet")
            ->wait_ms = OUTAGE_WAIT_MS;
    json_int_t refused = json_integer_value(json_object_get(state, "refused"));
    bool concern_shelves = refused > 0;
    if (concern_shelves)
        pass->is_incomplete |=
            !storage_read_now(pass->services->storage, read_refusals, &concern_shelves, NULL);
    if (concern_shelves)
        attention_add(pass->list, ATTENTION_CHAIN, "refused",
                      "The store has refused %lld of head office's messages, in whole or in part, so it may "
                      "lack their prices.",
                      refused)
            ->action =
            "Mend the cause, which GET /chain gives, and have head office publish those products again.";
    json_decref(state);
}

const struct attention_source chain_source = {.on_loop = add_items};
