#include "server/render/sample.h"

#include "server/base/instant.h"

const char *const look_names[] = {"regular",  "offer",        "loose",    "card-price", "multi-buy",
                                  "markdown", "anchor-price", "sold-out", "unlinked",   "no-price",
                                  NULL};

struct label_content sample_content(const struct label_store *store, enum look look, int64_t now)
{
    static const char *const in_store_gtin[] = {"2001234567893"};
    struct label_content content = {
        .store = *store,
        .sku = "10042",
        .name = "Cloudy apple juice from early harvest fruit",
        .brand = "Orchard Lane",
        .quantity = "2 x 1 l",
        .category = "Drinks",
        .gtins = in_store_gtin,
        .gtin_count = 1,
        .price = 498,
        .unit_price = {249, store->decimals, {1, "l"}},
        .deposit = 50,
    };
    if (look == LOOK_LOOSE)
        content.name = "Red dessert apples";
    sample_restyle(&content, look, now);
    return content;
}

static int64_t in_a_week(int64_t now)
{
    return (now / DAY_MS + 7) * DAY_MS;
}

/* An offer of 20% off, so from a price a quarter higher, that ends in a week. */
static void invent_offer(struct label_content *content, int64_t now)
{
    content->on_offer = true;
    content->prior_price = content->regular_price = content->price + (content->price + 3) / 4;
    content->percent_off = 20;
    content->offer_ends_ms = in_a_week(now);
}

static struct label_unit_price a_fifth_less(struct label_unit_price price)
{
    price.amount -= price.amount / 5;
    return price;
}

static void invent_card_price(struct label_content *content, int64_t now)
{
    content->has_card_price = true;
    content->card_price = content->price - content->price / 5;
    content->card_unit_price = a_fifth_less(content->unit_price);
    content->card_ends_ms = in_a_week(now);
}

static void invent_multi_buy(struct label_content *content, int64_t now)
{
    content->multi_buy = (struct label_multi_buy){.quantity = 2,
                                                  .price = 2 * (content->price - content->price / 5),
                                                  .unit_price = a_fifth_less(content->unit_price),
                                                  .ends_ms = in_a_week(now)};
}

/* Keeps the one special price that the look is about, and takes the others away. */
static void restyle_prices(struct label_content *content, enum look look, int64_t now)
{
    if (look != LOOK_OFFER && look != LOOK_MARKDOWN)
        label_end_offer(content);
    else if (!content->on_offer)
        invent_offer(content, now);
    content->is_markdown = look == LOOK_MARKDOWN;

    if (look != LOOK_CARD_PRICE)
        content->has_card_price = false;
    else if (!content->has_card_price)
        invent_card_price(content, now);

    if (look != LOOK_MULTI_BUY)
        content->multi_buy = (struct label_multi_buy){0};
    else if (!content->multi_buy.quantity)
        invent_multi_buy(content, now);
}

void sample_restyle(struct label_content *content, enum look look, int64_t now)
{
    if (look == LOOK_UNLINKED) {
        *content = (struct label_content){
            .kind = LABEL_UNLINKED, .store = content->store, .tag_id = 0xA1B2C3D4E5F607};
    } else if (look == LOOK_NO_PRICE) {
        content->kind = LABEL_NO_PRICE;
    } else {
        restyle_prices(content, look, now);
    }
    if (look == LOOK_ANCHOR_PRICE && !content->anchor_price)
        content->anchor_price = content->price - content->price / 10;
    if (look == LOOK_SOLD_OUT)
        content->sold_out = true;
    if (look == LOOK_LOOSE && !content->loose.unit) {
        content->loose = (struct label_measure){1, "kg"};
        content->unit_price = (struct label_unit_price){0};
        content->deposit = 0;
    }
}
