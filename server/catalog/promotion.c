#include "server/catalog/promotion.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/catalog/change_json.h"
#include "server/catalog/local_time.h"
#include "server/catalog/money.h"
#include "server/catalog/product_json.h"
#include "server/catalog/schedule.h"
#include "server/storage/products.h"

enum {
    MAX_PROMOTION_NAME = 200, /* Bytes. */
    MAX_PROMOTION_KEY = 64,
    WHOLE = 10000, /* A hundred percent, in hundredths. */
};

struct promotion_edit {
    struct catalog_write *write;
    struct promotion promotion;
    bool was_over; /* Its entries are gone, so all must be stated anew. */
    int64_t stored_starts;
    int64_t stored_percent;
    json_t *old_items; /* By SKU. Each is taken out once its product has been dealt with. */
    json_t *items;     /* An array. */
    const char
        *array; /* The body's member that the items come from, for errors; NULL if they are stored ones. */
    json_t *changes; /* NULL unless it is a dry run. */
    json_t *missing; /* The SKUs that were left out. NULL where a missing product is an error. */
};

bool promotion_fail_unknown(int64_t id, struct error *error)
{
    return FAIL_FIELD(error, ERROR_NOT_FOUND, "id", "there is no promotion %" PRId64, id);
}

static json_t *percent_json(int64_t percent)
{
    if (percent == 0)
        return json_null();
    return percent % 100 ? json_real((double)percent / 100) : json_integer(percent / 100);
}

json_t *promotion_json(const struct promotion *promotion, int64_t now)
{
    bool is_over = promotion->ends != 0 && promotion->ends <= now;
    return json_pack("{sI ss? ss so so ss so sI ss ss so so}", "id", (json_int_t)promotion->id, "key",
                     promotion->key, "name", promotion->name, "starts_at", instant_json(promotion->starts),
                     "ends_at", instant_json(promotion->ends), "state",
                     is_over                   ? "ended"
                     : promotion->starts > now ? "scheduled"
                                               : "running",
                     "percent", percent_json(promotion->percent), "products",
                     (json_int_t)promotion->item_count, "price_source",
                     promotion->scope == SCOPE_CHAIN ? "chain" : "store", "by", promotion->author,
                     "created_at", instant_json(promotion->created_at), "update",
                     promotion->update ? json_integer(promotion->update) : json_null());
}

static const char *sku_of(const json_t *item)
{
    return json_string_value(json_is_object(item) ? json_object_get(item, "sku") : item);
}

/* Loads a product's book as it will be at `at`. After a success, free the book. */
static bool load_book(const struct promotion_edit *edit, const char *sku, int64_t at, struct price_book *book)
{
    struct product product;
    if (!storage_product(edit->write->db, sku, &product))
        return false;
    catalog_load_book_as_stated(edit->write, &product, book);
    book_advance(book, at);
    return true;
}

static int64_t first_instant(const struct promotion_edit *edit)
{
    return edit->promotion.starts > edit->write->stated_at ? edit->promotion.starts : edit->write->stated_at;
}

/* Reading the body. */

static bool read_date(const struct promotion_edit *edit, const json_t *body, const char *name,
                      enum period_edge edge, int64_t *instant, struct error *error)
{
    const json_t *value = json_object_get(body, name);
    if (json_is_null(value))
        *instant = 0;
    if (!value || json_is_null(value) ||
        (json_is_string(value) &&
         local_time_parse(json_string_value(value), edge, edit->write->settings.time_zone, instant)))
        return true;
    return FAIL_FIELD(error, ERROR_INVALID, name,
                      "is not an RFC 3339 instant such as 2026-03-29T08:00:00+02:00");
}

static bool read_percent(const json_t *value, int64_t *percent, struct error *error)
{
    double hundredths = json_number_value(value) * 100;
    bool is_valid = json_is_string(value) ? money_parse(json_string_value(value), 2, percent) == MONEY_OK
                                          : hundredths > 0 && hundredths < WHOLE;
    if (is_valid && !json_is_string(value)) {
        *percent = (int64_t)(hundredths + 0.5);
        is_valid = fabs(hundredths - (double)*percent) < 1e-6; /* A double cannot hold 12.35 exactly. */
    }
    return (is_valid && *percent > 0 && *percent < WHOLE) ||
           FAIL_FIELD(error, ERROR_INVALID, "percent",
                      "must be above 0 and below 100, with at most two decimals");
}

/* False if a missing product is an error. */
static bool leave_out(struct promotion_edit *edit, const char *sku)
{
    return edit->missing && json_array_append_new(edit->missing, json_string(sku)) == 0;
}

/* The chain's percentage is off the chain's price, even while the store's own hides that. */
static int64_t regular_price(const struct promotion_edit *edit, const struct price_book *book)
{
    if (edit->promotion.scope == SCOPE_STORE)
        return book_prices(book).regular;
    const struct price_entry *price = book_running(book, ENTRY_PRICE, SCOPE_CHAIN);
    return price ? price->terms.amount : NO_AMOUNT;
}

/* A running promotion that is sent again keeps the prices of its first day. */
static bool keeps_its_prices(const struct promotion_edit *edit)
{
    const struct promotion *promotion = &edit->promotion;
    return !edit->was_over && promotion->percent == edit->stored_percent &&
           promotion->starts == edit->stored_starts && promotion->starts <= edit->write->stated_at;
}

/* Rounded down, so that the label's own percentage, which is rounded down too, is no less than the one asked.
 */
static bool add_reduced_item(struct promotion_edit *edit, const char *sku, struct error *error)
{
    struct price_book book;
    if (!sku)
        return FAIL_FIELD(error, ERROR_INVALID, "sku", "must be a text");
    if (keeps_its_prices(edit) && json_object_get(edit->old_items, sku)) {
        json_array_append(edit->items, json_object_get(edit->old_items, sku));
        return true;
    }
    if (!load_book(edit, sku, first_instant(edit), &book))
        return !edit->array || leave_out(edit, sku) ||
               FAIL_FIELD(error, ERROR_INVALID, "sku", "there is no product \"%s\"", sku);
    int64_t regular = regular_price(edit, &book);
    book_free(&book);
    int64_t price = regular * (WHOLE - edit->promotion.percent) / WHOLE;
    if (price <= 0)
        return leave_out(edit, sku) ||
               FAIL_FIELD(error, ERROR_INVALID, "sku", "\"%s\" has no regular price to take a percentage off",
                          sku);
    json_array_append_new(edit->items, json_pack("{ss so}", "sku", sku, "sale_price",
                                                 amount_json(price, edit->write->settings.decimals)));
    return true;
}

/* `products` is an array of SKUs or of items. */
static bool reduce_by_percent(struct promotion_edit *edit, json_t *products, struct error *error)
{
    json_t *kept = edit->items;
    bool reduced = true;
    edit->items = json_array();
    for (size_t i = 0; reduced && i < json_array_size(products); i++)
        reduced = add_reduced_item(edit, sku_of(json_array_get(products, i)), error) ||
                  FAIL_IN_ENTRY(error, "skus", i, ".");
    json_decref(kept);
    return reduced;
}

static bool read_items(struct promotion_edit *edit, const json_t *body, bool start_has_moved,
                       struct error *error)
{
    json_t *items = NULL;
    json_t *skus = NULL;
    const json_t *percent = json_object_get(body, "percent");
    percent = json_is_null(percent) ? NULL : percent;
    if (!field_json(body, "items", FIELD_OPTIONAL, JSON_ARRAY, &items, error) ||
        !field_json(body, "skus", FIELD_OPTIONAL, JSON_ARRAY, &skus, error) ||
        (percent && !read_percent(percent, &edit->promotion.percent, error)))
        return false;
    edit->array = items ? "items" : skus ? "skus" : NULL;
    size_t count = json_array_size(items ? items : skus ? skus : edit->items);
    if (items && (skus || percent))
        return FAIL_FIELD(error, ERROR_INVALID, "items", "give either items, or skus with percent");
    if (count == 0 || count > BATCH_MAX_ENTRIES)
        return FAIL_FIELD(error, ERROR_INVALID, skus ? "skus" : "items",
                          "a promotion needs 1 to %d items, or as many skus with percent", BATCH_MAX_ENTRIES);
    if (skus && edit->promotion.percent == 0)
        return FAIL_FIELD(error, ERROR_INVALID, "percent", "is needed with skus");
    if (items) {
        json_decref(edit->items);
        edit->items = json_incref(items);
        edit->promotion.percent = 0;
        return true;
    }
    /* The regular prices may be others on a new first day. */
    bool is_stale = edit->promotion.percent != 0 &&
                    (edit->was_over || (start_has_moved && edit->promotion.starts > edit->write->stated_at));
    return !(skus || percent || is_stale) || reduce_by_percent(edit, skus ? skus : edit->items, error);
}

static bool read_body(struct promotion_edit *edit, const json_t *body, bool is_new, struct error *error)
{
    struct promotion *promotion = &edit->promotion;
    int64_t old_start = promotion->starts;
    bool has_name = is_new || json_object_get(body, "name");
    if (!fields_known(body, FIELD_NAMES("name", "starts_at", "ends_at", "items", "skus", "percent"), error) ||
        (has_name &&
         !field_text(body, "name", FIELD_REQUIRED, MAX_PROMOTION_NAME, &promotion->name, error)) ||
        !read_date(edit, body, "starts_at", PERIOD_START, &promotion->starts, error) ||
        !read_date(edit, body, "ends_at", PERIOD_END, &promotion->ends, error))
        return false;
    if (promotion->ends != 0 && promotion->ends <= promotion->starts)
        return FAIL_FIELD(error, ERROR_INVALID, "ends_at", "must be after starts_at");
    if (promotion->ends != 0 && promotion->ends <= edit->write->stated_at)
        return FAIL_FIELD(error, ERROR_INVALID, "ends_at", "is in the past");
    return read_items(edit, body, promotion->starts != old_start, error);
}

/* Changing the products. */

static void report_after(void *context, const struct product *product, struct price_book *book)
{
    struct promotion_edit *edit = context;
    json_t *change = json_array_get(edit->changes, json_array_size(edit->changes) - 1);
    json_t *prices = json_object();
    book_advance(book, first_instant(edit));
    product_json_set_prices(prices, &product->details, book, &edit->write->settings);
    json_object_set_new(change, "name", json_string(product->details.name));
    json_object_set(change, "after", json_object_get(prices, "current_price"));
    for (const char *const *name =
             FIELD_NAMES("card_price", "multi_buy", "prior_price", "reduction_percent", "prior_price_note");
         *name; name++)
        json_object_set(change, *name, json_object_get(prices, *name));
    json_decref(prices);
}

static bool change_product(struct promotion_edit *edit, struct product_change *change, struct error *error)
{
    struct write_outcome outcome;
    struct price_book book;
    change->promotion = edit->promotion.id;
    if (edit->changes && load_book(edit, change->sku, first_instant(edit), &book)) {
        json_array_append_new(edit->changes,
                              json_pack("{ss so}", "sku", change->sku, "before",
                                        amount_json(book_prices(&book).current, book.decimals)));
        book_free(&book);
    }
    return catalog_write_and_inspect(edit->write, change, &outcome, edit->changes ? report_after : NULL, edit,
                                     error);
}

static bool is_still_in_promotion(const struct promotion_edit *edit, const char *sku)
{
    struct price_book book;
    bool found = false;
    if (!load_book(edit, sku, edit->write->stated_at, &book))
        return false;
    for (size_t i = 0; i < book.count; i++)
        found |= book.entries[i].promotion == edit->promotion.id;
    book_free(&book);
    return found;
}

static bool read_item(const struct promotion_edit *edit, const json_t *item, struct product_change *change,
                      struct error *error)
{
    if (!price_entry_read(item, &edit->write->settings, change, error))
        return false;
    if (change->starts != 0 || change->ends != 0)
        return FAIL_FIELD(error, ERROR_INVALID, change->starts ? "starts_at" : "ends_at",
                          "an item takes the dates of its promotion");
    for (const char *const *name = FIELD_NAMES("sale_price", "card_price", "multi_buy"); *name; name++)
        if (json_is_null(json_object_get(item, *name)))
            return FAIL_FIELD(error, ERROR_INVALID, *name, "must not be null in a promotion");
    change->starts = edit->promotion.starts;
    change->ends = edit->promotion.ends;
    /* A lasting price replaces the old one for good, so withdrawing it would leave none. */
    if (change->price != NO_AMOUNT && change->ends == 0)
        return FAIL_FIELD(error, ERROR_INVALID, "price",
                          "needs a promotion with an ends_at; give sale_price");
    return price_entry_check_dated(change, error);
}

/* An item that has not changed follows the promotion's dates, unless someone has since ended or replaced it.
 */
static bool apply_item(struct promotion_edit *edit, const json_t *item, json_t *seen, struct error *error)
{
    struct product_change change;
    if (!read_item(edit, item, &change, error))
        return false;
    if (json_object_get(seen, change.sku))
        return FAIL_FIELD(error, ERROR_INVALID, "sku", "\"%s\" is in the promotion twice", change.sku);
    json_object_set_new(seen, change.sku, json_true());
    if (edit->missing && !storage_has_product(edit->write->db, change.sku))
        return leave_out(edit, change.sku);
    const json_t *old = json_object_get(edit->old_items, change.sku);
    bool is_same = old && (!edit->array || json_equal(old, item));
    bool applies = is_same && !edit->was_over ? is_still_in_promotion(edit, change.sku)
                                              : !old || storage_has_product(edit->write->db, change.sku);
    json_object_del(edit->old_items, change.sku);
    return !applies || change_product(edit, &change, error);
}

static bool apply_items(struct promotion_edit *edit, struct error *error)
{
    json_t *seen = json_object();
    bool applied = true;
    for (size_t i = 0; applied && i < json_array_size(edit->items); i++) {
        applied = apply_item(edit, json_array_get(edit->items, i), seen, error);
        if (!applied && error->kind == ERROR_NOT_FOUND) /* A 404 would say that the promotion is missing. */
            error->kind = ERROR_INVALID;
        if (!applied)
            error_prefix_entry(error, edit->array ? edit->array : "items", i, ".");
    }
    json_decref(seen);

    const char *sku;
    json_t *left_out;
    json_object_foreach (edit->old_items, sku, left_out) {
        struct product_change nothing;
        product_change_init(&nothing, CHANGE_PRICE_ENTRY, sku);
        applied = applied && (!is_still_in_promotion(edit, sku) || change_product(edit, &nothing, error));
    }
    return applied;
}

static bool begin_edit(struct promotion_edit *edit, struct catalog_write *write, int64_t id,
                       struct error *error)
{
    *edit = (struct promotion_edit){write, .old_items = json_object(),
                                    .items = storage_promotion_items(write->db, id),
                                    .changes = write->dry_run ? json_array() : NULL};
    struct promotion *promotion = &edit->promotion;
    if (id == 0)
        *promotion = (struct promotion){storage_next_promotion_id(write->db), .scope = write->scope,
                                        .author = write->author, .created_at = write->stated_at};
    else if (!storage_promotion(write->db, id, promotion))
        return promotion_fail_unknown(id, error);
    if (write->scope != promotion->scope)
        return FAIL_FIELD(
            error, ERROR_CONFLICT, "price_source", "%s",
            promotion->scope == SCOPE_CHAIN
                ? "it is the chain's promotion; change it at head office, or end its offer on a product"
                : "it is the store's own promotion");
    edit->stored_starts = promotion->starts;
    edit->stored_percent = promotion->percent;
    edit->was_over = promotion->ends != 0 && promotion->ends <= write->stated_at;
    for (size_t i = 0; i < json_array_size(edit->items); i++)
        json_object_set(edit->old_items, sku_of(json_array_get(edit->items, i)),
                        json_array_get(edit->items, i));
    return true;
}

/* Releases the edit. `answer` may be NULL. */
static json_t *finish_edit(struct promotion_edit *edit, json_t *answer)
{
    if (answer && edit->changes)
        json_object_set(answer, "changes", edit->changes);
    if (answer && edit->missing)
        json_object_set(answer, "missing", edit->missing);
    json_decref(edit->missing);
    json_decref(edit->changes);
    json_decref(edit->items);
    json_decref(edit->old_items);
    return answer;
}

static json_t *answer_of(const struct promotion_edit *edit)
{
    json_t *answer = promotion_json(&edit->promotion, edit->write->now);
    json_object_set(answer, "items", edit->items);
    return answer;
}

/* Releases the edit. */
static json_t *save(struct promotion_edit *edit, bool is_new)
{
    edit->promotion.item_count = (int64_t)json_array_size(edit->items);
    json_t *answer = answer_of(edit);
    if (is_new && edit->write->dry_run)
        json_object_set_new(answer, "id", json_integer(0));
    if (!edit->write->dry_run)
        storage_set_promotion(edit->write->db, &edit->promotion, edit->items);
    return finish_edit(edit, answer);
}

json_t *promotion_write(struct catalog_write *write, int64_t id, const json_t *body, struct error *error)
{
    struct promotion_edit edit;
    struct promotion *promotion = &edit.promotion;
    if (!begin_edit(&edit, write, id, error))
        return finish_edit(&edit, NULL);
    if (json_object_get(body, "percent")) /* That asks for it to be worked out again. */
        edit.stored_percent = 0;
    bool only_renames = id != 0 && json_object_size(body) == 1 && json_object_get(body, "name");
    if (only_renames ? !field_text(body, "name", FIELD_REQUIRED, MAX_PROMOTION_NAME, &promotion->name, error)
                     : !read_body(&edit, body, id == 0, error) || !apply_items(&edit, error))
        return finish_edit(&edit, NULL);
    if (!only_renames)
        promotion->update = write->update;
    return save(&edit, id == 0);
}

json_t *promotion_withdraw(struct catalog_write *write, int64_t id, struct error *error)
{
    struct promotion_edit edit;
    if (!begin_edit(&edit, write, id, error))
        return finish_edit(&edit, NULL);
    json_array_clear(edit.items);
    if (!apply_items(&edit, error))
        return finish_edit(&edit, NULL);
    if (!write->dry_run)
        storage_delete_promotion(write->db, id);
    return finish_edit(
        &edit, json_pack("{so}", "update", write->dry_run ? json_null() : json_integer(write->update)));
}

/* Promotions with a key. */

bool promotion_check_key(const char *key, struct error *error)
{
    size_t length = strspn(key, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    return (length > 0 && length <= MAX_PROMOTION_KEY && !key[length]) ||
           FAIL_FIELD(error, ERROR_INVALID, "key", "must be 1 to %d letters, digits, - or _",
                      MAX_PROMOTION_KEY);
}

static bool repeats_ended_promotion(const struct promotion_edit *edit, const json_t *body)
{
    int64_t starts = 0;
    int64_t ends = 0;
    return edit->was_over && read_date(edit, body, "starts_at", PERIOD_START, &starts, NULL) &&
           read_date(edit, body, "ends_at", PERIOD_END, &ends, NULL) && starts == edit->promotion.starts &&
           ends == edit->promotion.ends;
}

/* They are not stored, so the next PUT treats them as new. */
static void drop_missing_items(struct promotion_edit *edit)
{
    json_t *kept = json_array();
    for (size_t i = 0; i < json_array_size(edit->items); i++)
        if (storage_has_product(edit->write->db, sku_of(json_array_get(edit->items, i))))
            json_array_append(kept, json_array_get(edit->items, i));
    json_decref(edit->items);
    edit->items = kept;
}

json_t *promotion_put(struct catalog_write *write, const char *key, const json_t *body, struct error *error)
{
    if (!promotion_check_key(key, error))
        return NULL;
    struct promotion_edit edit;
    struct promotion *promotion = &edit.promotion;
    int64_t id = storage_promotion_id(write->db, key, write->scope);
    if (!begin_edit(&edit, write, id, error))
        return finish_edit(&edit, NULL);
    edit.missing = json_array();
    if (repeats_ended_promotion(&edit, body))
        return finish_edit(&edit, answer_of(&edit));

    promotion->key = key;
    promotion->starts = promotion->ends = promotion->percent = 0;
    promotion->update = write->update;
    json_array_clear(edit.items);
    if (!read_body(&edit, body, true, error) || !apply_items(&edit, error))
        return finish_edit(&edit, NULL);
    if (json_array_size(edit.missing) > 0)
        drop_missing_items(&edit);
    return save(&edit, id == 0);
}

json_t *promotion_withdraw_key(struct catalog_write *write, const char *key, struct error *error)
{
    if (!promotion_check_key(key, error))
        return NULL;
    int64_t id = storage_promotion_id(write->db, key, write->scope);
    return id ? promotion_withdraw(write, id, error) : json_pack("{sn}", "update");
}
