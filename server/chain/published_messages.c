#include "server/chain/published_messages.h"

#include "server/base/document.h"
#include "server/base/instant.h"
#include "server/catalog/local_time.h"
#include "server/catalog/promotion.h"
#include "server/chain/published_doubts.h"
#include "server/chain/subjects.h"
#include "server/import/apply/apply.h"
#include "server/storage/products.h"

#include <string.h>

struct handling {
    const struct stream_message *message;
    bool is_doubted;
    struct trial *trial; /* NULL unless it is a dry run. */
    struct catalog_write write;
    json_t *body; /* Of `prices` or a promotion. */
};

static void begin(struct handling *handling, struct db *db)
{
    const struct stream_message *message = handling->message;
    handling->write = (struct catalog_write){
        .db = db,
        .author = HEAD_OFFICE,
        .source = "chain",
        .scope = message->for_whole_chain ? SCOPE_CHAIN : SCOPE_STORE,
        .overrides_chain = !message->for_whole_chain,
        .dry_run = handling->trial,
    };
    /* The catalog's clock never goes back, so the later message wins whatever its timestamp, as in a store.
     */
    catalog_write_begin(&handling->write, NULL, message->stored_at_ns / 1000000);
}

/* Products. */

static void note_row(void *context, const struct price_record *record, const struct write_outcome *outcome)
{
    const struct handling *handling = context;
    doubts_note_row(handling->write.db, record, outcome && !handling->is_doubted, handling->write.stated_at);
}

static void judge_row(void *context, const struct price_record *record, const struct write_outcome *outcome)
{
    const struct handling *handling = context;
    const struct product_change *change = &record->change;
    int64_t now = handling->write.now;
    if (outcome && outcome->ends_promotion)
        json_object_set_new(handling->trial->ends_promotion, change->sku, json_true());
    /* With the stream's last message so far in the future, the copy cannot tell what is in force. */
    if (now - handling->message->stored_at_ns / 1000000 > CLOCK_TOLERANCE)
        return;
    if (outcome && outcome->result == WRITE_UNCHANGED && !doubts_cover_row(handling->write.db, record, now))
        json_object_set_new(handling->trial->unchanged, change->sku, json_true());
    if (!outcome && change->dates_are_for_price && change->ends != 0 && change->ends <= now)
        json_object_set_new(handling->trial->ended, change->sku, json_true());
}

static void import_products(struct handling *handling)
{
    const struct stream_message *message = handling->message;
    struct import import = {.observe = handling->trial ? judge_row : note_row, .observer = handling};
    struct error refusal;
    if (import_prepare(&import, handling->write.db, &refusal)) {
        bool is_ours = catalog_expect_currency(&import.options.settings, message->currency, NULL);
        if (!is_ours) /* Enough for any currency, since the rows are only read for their SKUs and dates. */
            import.options.settings.decimals = 4;
        struct buffer file = {0};
        buffer_add(&file, message->body, message->size);
        bool is_readable = price_list_read(&file, &import.options, &import.list, &refusal);
        if (is_readable && is_ours)
            json_decref(import_apply(&import, &handling->write, &refusal));
        for (size_t i = 0; is_readable && !is_ours && i < import.list.count; i++)
            import.observe(handling, &import.list.records[i], NULL);
    }
    import_free(&import);
}

/* Prices and promotions. */

static bool write_prices(struct db *db, void *context, struct error *error)
{
    (void)db;
    struct handling *handling = context;
    return catalog_expect_currency(&handling->write.settings, handling->message->currency, error) &&
           catalog_write_prices(&handling->write, handling->body, error);
}

static bool write_promotion(struct db *db, void *context, struct error *error)
{
    (void)db;
    struct handling *handling = context;
    const char *key = subjects_promotion_key(handling->message->topic);
    if (!catalog_expect_currency(&handling->write.settings, handling->message->currency, error))
        return false;
    json_t *answer = handling->body ? promotion_put(&handling->write, key, handling->body, error)
                                    : promotion_withdraw_key(&handling->write, key, error);
    bool written = answer;
    if (handling->trial)
        handling->trial->missing = json_incref(json_object_get(answer, "missing"));
    json_decref(answer);
    return written;
}

/* `product` is an entry or a SKU, and `dated` has its dates. A store may have a product that the copy lacks,
 * and so accept what the copy refused. */
static void note_product(const struct handling *handling, const json_t *product, const json_t *dated,
                         bool is_certain)
{
    static const char *const names[] = {[PERIOD_START] = "starts_at", [PERIOD_END] = "ends_at"};
    const char *sku = json_string_value(json_is_object(product) ? json_object_get(product, "sku") : product);
    struct db *db = handling->write.db;
    int64_t now = handling->write.stated_at;
    int64_t last_date = now;
    if (!sku)
        return;
    doubts_note_message(db, sku, 0, now);
    for (enum period_edge edge = PERIOD_START; edge <= PERIOD_END; edge++) {
        const char *text = json_string_value(json_object_get(dated, names[edge]));
        int64_t instant;
        if (!text || !local_time_parse(text, edge, LAST_TIME_ZONE, &instant))
            continue;
        last_date = instant > last_date ? instant : last_date;
        if (!instant_parse(text, &(int64_t){0}))
            doubts_add_local_date(db, sku, instant, now);
    }
    if (!is_certain || !storage_has_product(db, sku))
        doubts_add(db, sku, last_date);
}

/* With NULL for `dated`, each product has its own dates. */
static void note_products(const struct handling *handling, const json_t *products, const json_t *dated,
                          bool is_accepted)
{
    for (size_t i = 0; i < json_array_size(products); i++) {
        const json_t *product = json_array_get(products, i);
        note_product(handling, product, dated ? dated : product, is_accepted && !handling->is_doubted);
    }
}

static bool read_body(struct handling *handling, struct error *error)
{
    const struct stream_message *message = handling->message;
    bool withdraws = message->size == 0 && subjects_promotion_key(message->topic);
    return withdraws || (handling->body = document_parse(message->body, message->size, error));
}

static bool apply_all_or_nothing(struct handling *handling, const char *promotion_key, struct error *error)
{
    struct db *db = handling->write.db;
    if (!read_body(handling, NULL))
        return true;
    json_t *old_items =
        promotion_key
            ? storage_promotion_items(db, storage_promotion_id(db, promotion_key, handling->write.scope))
            : NULL;
    bool is_accepted = storage_attempt(db, promotion_key ? write_promotion : write_prices, handling, error);
    note_products(handling, old_items, NULL, is_accepted);
    note_products(handling, handling->body, NULL, is_accepted);
    note_products(handling, json_object_get(handling->body, "items"), handling->body, is_accepted);
    note_products(handling, json_object_get(handling->body, "skus"), handling->body, is_accepted);
    json_decref(old_items);
    json_decref(handling->body);
    return is_accepted || error->kind < ERROR_INTERNAL;
}

bool published_apply(struct db *db, const struct stream_message *message, bool is_doubted,
                     struct error *error)
{
    struct handling handling = {message, .is_doubted = is_doubted};
    const char *key = subjects_promotion_key(message->topic);
    begin(&handling, db);
    if (key || strcmp(message->topic, "prices") == 0)
        return apply_all_or_nothing(&handling, key, error);
    if (strcmp(message->topic, "products") == 0)
        import_products(&handling);
    return true;
}

void published_try(struct db *db, const struct stream_message *message, struct trial *trial)
{
    struct handling handling = {message, .trial = trial};
    const char *key = subjects_promotion_key(message->topic);
    begin(&handling, db);
    if (key) {
        trial->is_known = storage_promotion_id(db, key, handling.write.scope) != 0;
        if (read_body(&handling, &trial->refusal))
            write_promotion(db, &handling, &trial->refusal);
        json_decref(handling.body);
    } else {
        trial->unchanged = json_object();
        trial->ended = json_object();
        trial->ends_promotion = json_object();
        import_products(&handling);
    }
}

void trial_free(struct trial *trial)
{
    json_decref(trial->unchanged);
    json_decref(trial->ended);
    json_decref(trial->ends_promotion);
    json_decref(trial->missing);
    *trial = (struct trial){0};
}
