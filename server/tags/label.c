#include "server/tags/label.h"

#include "server/catalog/clock.h"
#include "server/catalog/label.h"
#include "server/templates/lookup.h"

static bool load_product(struct db *db, const struct label_request *wanted, struct catalog_label *product)
{
    const struct tag_settings *settings = &wanted->tag->settings;
    return settings->sku && !settings->storage &&
           catalog_label_load(db, wanted->settings, settings->sku, wanted->at, product);
}

struct label *label_draw(struct db *db, const struct label_request *wanted)
{
    const struct tag_record *tag = wanted->tag;
    const struct catalog_settings *store = wanted->settings;
    struct catalog_label product = {0};
    struct label_content content = {
        .kind = tag->settings.storage ? LABEL_BLANK : LABEL_UNLINKED,
        .store = {store->currency, (uint8_t)store->decimals, store->locale, store->time_zone},
    };
    if (load_product(db, wanted, &product)) {
        content = product.content;
        if (wanted->without_price)
            content.kind = LABEL_NO_PRICE;
    }
    content.tag_id = tag->id;

    struct label_template *template = template_for_tag(db, content.kind, tag->settings.template, tag->id);
    struct label *label =
        render_label(&(struct render_request){&content, template, tag->panel, tag->settings.rotation});
    label_template_release(template);
    catalog_label_free(&product);
    return label;
}

struct label *label_draw_now(struct db *db, uint64_t tag_id, bool battery_spent, int64_t wall)
{
    struct tag_record record;
    struct catalog_settings settings;
    if (!storage_tag(db, tag_id, &record))
        return NULL;
    catalog_settings_load(db, &settings);
    return label_draw(
        db, &(struct label_request){&record, &settings, battery_spent, catalog_clock_now(db, wall)});
}

struct label_times label_times(struct db *db, const struct label_request *wanted)
{
    struct catalog_label product = {0};
    if (wanted->without_price || !load_product(db, wanted, &product))
        return (struct label_times){0};
    struct label_times times = {product.next_change_ms, product.first_end_ms};
    catalog_label_free(&product);
    return times;
}
