#include "server/render/further_prices.h"

bool further_prices_has_conditional_offer(const struct label_content *content)
{
    return content->kind == LABEL_PRODUCT && content->on_offer && label_offer_condition(content);
}

void further_prices_restate_offer(struct label_content *content)
{
    /* The price of "3 for 2" was worked out from the offer, so it is not for everybody either. */
    if (content->multi_buy.pay_for || !content->regular_price)
        content->multi_buy = (struct label_multi_buy){0};
    /* Without a regular price the offer is the only one, and stays an offer under its condition. */
    content->has_card_price = content->regular_price != 0;
    if (!content->has_card_price)
        return;
    content->card_price = content->price;
    content->card_unit_price = content->unit_price;
    content->card_condition = label_offer_condition(content);
    content->card_ends_ms = content->offer_ends_ms;
    content->price = content->regular_price;
    content->unit_price = content->regular_unit_price;
    label_end_offer(content);
}

const char *further_prices_drop_one(struct label_content *content)
{
    if (content->multi_buy.quantity) {
        content->multi_buy = (struct label_multi_buy){0};
        return "the multi-buy";
    }
    if (content->has_card_price) {
        content->has_card_price = false;
        return "the card price";
    }
    if (content->anchor_price) {
        content->anchor_price = 0;
        return "the anchor price";
    }
    return NULL;
}
