#include "tests/unit/walk/glass.h"

#include "server/base/map.h"
#include "server/catalog/money.h"
#include "server/encode/encode.h"
#include "server/tags/label.h"
#include "tests/unit/walk/shop.h"

#include <string.h>

struct drawing {
    int product;
    int64_t price;
    uint64_t first;
    uint64_t last;
};

static struct glasses {
    bool is_started;
    uint64_t drawings;
    struct {
        struct map drawings;         /* Of struct drawing, by the hash of its pixels. */
        const struct drawing *shown; /* NULL for the white of a new tag. */
        uint32_t refreshes;
    } tags[SHOP_TAGS];
} glasses;

struct label *__real_label_draw(struct db *db, const struct label_request *wanted);
struct label *__wrap_label_draw(struct db *db, const struct label_request *wanted);

static int product_of(const char *sku)
{
    for (int product = 0; product < SHOP_PRODUCTS; product++)
        if (strcmp(sku, shop_sku(product)) == 0)
            return product;
    return NO_PRODUCT;
}

static void remember(struct map *drawings, const struct tag_record *record, const struct label *label)
{
    uint8_t hash[PICTURE_HASH_BYTES];
    picture_hash(&label->bitmap, hash);
    struct drawing *drawing = map_get(drawings, hash, sizeof hash);
    glasses.drawings++;
    if (!drawing) {
        bool has_price = label->drawn.price != NOT_DRAWN;
        struct drawing first = {has_price ? product_of(record->settings.sku) : NO_PRODUCT,
                                has_price ? label->drawn.price : NO_AMOUNT, .first = glasses.drawings};
        drawing = xmemdup(&first, sizeof first);
        map_put(drawings, hash, sizeof hash, drawing);
    }
    drawing->last = glasses.drawings;
}

struct label *__wrap_label_draw(struct db *db, const struct label_request *wanted)
{
    struct label *label = __real_label_draw(db, wanted);
    for (int tag = 0; glasses.is_started && tag < SHOP_TAGS; tag++)
        if (shop_tag(tag)->device.id == wanted->tag->id)
            remember(&glasses.tags[tag].drawings, wanted->tag, label);
    return label;
}

struct glass glass_of(int tag)
{
    const struct sim_device *device = &shop_tag(tag)->device;
    struct sim_panel_record record = sim_panel_record(device->panel, device->clock->now);
    if (!record.spoiled && record.refreshes != glasses.tags[tag].refreshes) {
        uint8_t hash[PICTURE_HASH_BYTES];
        picture_hash(sim_panel_glass(device->panel, device->clock->now), hash);
        glasses.tags[tag].refreshes = record.refreshes;
        glasses.tags[tag].shown = map_get(&glasses.tags[tag].drawings, hash, sizeof hash);
        if (!glasses.tags[tag].shown)
            fail_msg("promise broken: tag %d has a picture that was never drawn for it", tag);
    }
    static const struct drawing white = {.product = NO_PRODUCT, .price = NO_AMOUNT};
    const struct drawing *shown = glasses.tags[tag].shown ? glasses.tags[tag].shown : &white;
    return (struct glass){
        shown->product, shown->price, shown->first, shown->last, glasses.tags[tag].refreshes, record.spoiled};
}

uint64_t glass_drawings(void)
{
    return glasses.drawings;
}

void glass_start(void)
{
    glasses = (struct glasses){.is_started = true};
}

void glass_stop(void)
{
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        map_free(&glasses.tags[tag].drawings, free);
    glasses = (struct glasses){0};
}
