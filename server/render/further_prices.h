/* Which prices a label shows beside everybody's: a card price, a multi-buy and an anchor price. These change
 * a copy of a label's content, which goes on borrowing the same texts. Safe on any thread. */
#pragma once

#include "server/render/label_content.h"

/* An offer on a product with the field "condition" is only for shoppers who meet it. */
bool further_prices_has_conditional_offer(const struct label_content *content);

/* Makes such an offer, which the content must have, the card price, and the regular price the price. */
void further_prices_restate_offer(struct label_content *content);

/* Takes away the least important of them, and returns its name for a message; NULL when none is left. */
const char *further_prices_drop_one(struct label_content *content);
