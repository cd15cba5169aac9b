#include "server/render/sample.h"

#include "server/base/instant.h"

const char *const look_names[] = {"regular", "offer", "loose", "unlinked", "no-price", NULL};

struct label_content sample_content(const struct label_store *store, enum look look, int64_t now)
{
    static const char *const in_store_gtin[] = {"2001234567893"};
    struct label_content content = {
        .store = *store,
        .sku = "10042",
        .name = "Cloudy apple juice from early harvest fruit",
        .brand = "Orchard Lane",
        .quantity = "2 x 1 l",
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

static void end_offer(struct label_content *content)
{
    content->on_offer = false;
    content->prior_price = content->regular_price = content->offer_ends_ms = 0;
    content->percent_off = 0;
    content->regular_unit_price = (struct label_unit_price){0};
}

/* An offer of 20% off, so from a price a quarter higher, that ends in a week. */
static void invent_offer(struct label_content *content, int64_t now)
{
    content->on_offer = true;
    content->prior_price = content->regular_price = content->price + (content->price + 3) / 4;
    content->percent_off = 20;
    content->offer_ends_ms = (now / DAY_MS + 7) * DAY_MS;
}

void sample_restyle(struct label_content *content, enum look look, int64_t now)
{
    if (look == LOOK_UNLINKED) {
        *content = (struct label_content){
            .kind = LABEL_UNLINKED, .store = content->store, .tag_id = 0xA1B2C3D4E5F607};
    } else if (look == LOOK_NO_PRICE) {
        content->kind = LABEL_NO_PRICE;
    } else if (look != LOOK_OFFER) {
        end_offer(content);
    } else if (!content->on_offer) {
        invent_offer(content, now);
    }
    if (look == LOOK_LOOSE && !content->loose.unit) {
        content->loose = (struct label_measure){1, "kg"};
        content->unit_price = (struct label_unit_price){0};
        content->deposit = 0;
    }
}
