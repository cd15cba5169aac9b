#include "server/catalog/history_at.h"

#include "server/base/device_id.h"
#include "server/base/instant.h"
#include "server/catalog/book/stored_book.h"
#include "server/catalog/history.h"
#include "server/catalog/money.h"
#include "server/catalog/product_json.h"
#include "server/storage/label_history.h"
#include "server/storage/products.h"

#include <string.h>

struct inquiry {
    struct db *db;
    const char *sku;
    int64_t at;
    int64_t now;
    json_t *answer;
    json_t *labels;
    bool has_prices;
    struct history_prices prices;
};

/* `currency` is NULL for a product that did not exist. */
static void set_prices(struct inquiry *inquiry, const struct history_prices *prices, const char *currency)
{
    inquiry->has_prices = currency;
    inquiry->prices = *prices;
    history_json_set_prices(inquiry->answer, prices, currency);
    json_object_set_new(inquiry->answer, "mistake", json_false());
    json_object_set_new(inquiry->answer, "entry", json_null());
}

static void set_entry(void *context, const struct history_entry *entry)
{
    struct inquiry *inquiry = context;
    set_prices(inquiry, &entry->prices, entry->currency);
    json_object_set_new(inquiry->answer, "mistake", json_boolean(entry->mistake_by));
    json_object_set_new(inquiry->answer, "entry", history_entry_json(inquiry->db, entry));
}

/* A start or an end enters the history only when the price timer has seen it, and the disk has room. */
static void follow_unrecorded_changes(struct inquiry *inquiry, const struct catalog_settings *settings)
{
    struct product product;
    struct price_book book;
    if (!storage_product(inquiry->db, inquiry->sku, &product) || product.progress.next_change == 0 ||
        inquiry->at < product.progress.next_change || inquiry->at <= product.progress.announced_at)
        return;
    book_load(inquiry->db, &product, settings->decimals, &book);
    book_advance(&book, inquiry->at);
    struct history_prices prices = history_prices_of(&book);
    book_free(&book);
    if (!history_prices_equal(&prices, &inquiry->prices))
        set_prices(inquiry, &prices, settings->currency);
}

static json_t *confirmed_label_json(const struct confirmed_label *label)
{
    static const char *const kinds[] = {
        [SUMMARY_PRICE] = "price",     [SUMMARY_NO_PRICE] = "no_price", [SUMMARY_UNLINKED] = "unlinked",
        [SUMMARY_PICTURE] = "picture", [SUMMARY_BLANK] = "blank",
    };
    const struct label_summary *summary = &label->summary;
    if (summary->kind == SUMMARY_UNKNOWN || summary->kind >= COUNT_OF(kinds))
        return json_null();
    int decimals = *summary->currency ? money_currency_decimals(summary->currency) : 0;
    struct multi_buy multi_buy = {summary->multi_buy_quantity, summary->multi_buy_pay_for,
                                  summary->multi_buy_price};
    return json_pack("{so so ss so so so so so so}", "since", instant_json(label->period.since), "until",
                     instant_json(label->period.until), "kind", kinds[summary->kind], "sku",
                     text_json(summary->sku), "price", amount_json(summary->price, decimals), "prior_price",
                     amount_json(summary->prior_price, decimals), "card_price",
                     amount_json(summary->card_price, decimals), "multi_buy",
                     multi_buy_json(&multi_buy, decimals), "currency", text_json(summary->currency));
}

static void add_label(void *context, const struct past_link *link)
{
    struct inquiry *inquiry = context;
    struct confirmed_label last = storage_label_by(inquiry->db, link->tag_id, inquiry->at);
    struct confirmed_label next = storage_label_after(inquiry->db, link->tag_id, inquiry->at, inquiry->now);
    bool is_confirmed = last.summary.kind != SUMMARY_UNKNOWN && inquiry->at <= last.period.until;
    /* A tag that has left the product may still show its label, or get one that was already on its way. */
    bool may_show_product =
        strcmp(last.summary.sku, inquiry->sku) == 0 ||
        (link->unlinked_at && !is_confirmed && strcmp(next.summary.sku, inquiry->sku) == 0);
    if (!link->is_linked && !may_show_product)
        return;
    const char *state = last.summary.kind == SUMMARY_UNKNOWN ? "unknown"
                        : is_confirmed                       ? "confirmed"
                        : next.period.since != 0             ? "changing"
                                                             : "last_known";
    json_array_append_new(inquiry->labels,
                          json_pack("{so sb so ss so so}", "tag", device_id_json(link->tag_id), "linked",
                                    link->is_linked, "unlinked_at", instant_json(link->unlinked_at), "state",
                                    state, "last_confirmed", confirmed_label_json(&last), "next_confirmed",
                                    is_confirmed ? json_null() : confirmed_label_json(&next)));
}

static json_t *note_json(const struct inquiry *inquiry, struct history_limits limits)
{
    char limit[INSTANT_TEXT_SIZE];
    const char *absent = inquiry->has_prices ? "" : "The product did not exist then.";
    if (inquiry->at < limits.kept_from)
        return json_sprintf("The history from before %s is not kept (see the setting history_days), so %s.",
                            instant_format(limit, limits.kept_from),
                            inquiry->has_prices ? "the labels are unknown"
                                                : "the price and the labels are unknown");
    if (inquiry->at < limits.labels_from)
        return json_sprintf("%s%sLabels are recorded only from %s on, after an upgrade of the gateway.",
                            absent, *absent ? " " : "", instant_format(limit, limits.labels_from));
    return text_json(absent);
}

json_t *catalog_history_at_json(struct db *db, const struct catalog_settings *settings, const char *sku,
                                int64_t at, int64_t now)
{
    struct history_limits limits = storage_history_limits(db);
    struct inquiry inquiry = {db, sku, at, now,
                              .answer = json_pack("{ss so}", "sku", sku, "at", instant_json(at))};
    set_prices(&inquiry, &no_history_prices, NULL);
    storage_history_at(db, sku, at, set_entry, &inquiry);
    follow_unrecorded_changes(&inquiry, settings);
    json_object_set_new(inquiry.answer, "price_known",
                        json_boolean(inquiry.has_prices || at >= limits.kept_from));

    bool has_labels = at >= limits.kept_from && at >= limits.labels_from;
    inquiry.labels = has_labels ? json_array() : json_null();
    if (has_labels)
        storage_past_links(db, sku, at, add_label, &inquiry);
    json_object_set_new(inquiry.answer, "labels", inquiry.labels);
    json_object_set_new(inquiry.answer, "note", note_json(&inquiry, limits));
    return inquiry.answer;
}
