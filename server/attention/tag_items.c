/* Shelves whose glass may be wrong. The loop picks the tags that are in doubt, and the read job compares what
 * each has confirmed with the price in force. */
#include "server/attention/announcer.h"
#include "server/attention/sources.h"
#include "server/base/device_id.h"
#include "server/catalog/book/stored_book.h"
#include "server/catalog/clock.h"
#include "server/catalog/money.h"
#include "server/catalog/settings.h"
#include "server/delivery/views.h"
#include "server/storage/label_history.h"
#include "server/storage/products.h"
#include "server/storage/tags.h"

#include <string.h>

/* A price that is still on its way after this long is late. Those of a whole store take about a minute. */
#define LATE_MS (2 * MINUTE_MS)

/* A tag at the edge of the range misses a poll now and then. While its price is right, it gets this long to
 * answer. */
#define SILENCE_WAIT_MS (15 * SECOND_MS)

struct doubtful_tag {
    struct tag_doubt doubt;
    bool was_listed;
};

struct picking {
    struct attention_pass *pass;
    size_t capacity;
};

static bool is_absent(const struct tag_doubt *doubt)
{
    return doubt->reason == REASON_JOINING && doubt->absent_ms >= REJOIN_WAIT_MS;
}

/* A tag that is on the list stays there until its glass is confirmed, even while a try is under way. */
static void pick_tag(void *context, const struct tag_doubt *doubt)
{
    struct picking *picking = context;
    struct attention_pass *pass = picking->pass;
    bool was_listed = announcer_has(pass->announcer, device_id_format(doubt->id).digits);
    bool is_on_its_way = reason_state(doubt->reason) == STATE_PENDING && doubt->reason != REASON_NOT_STORED &&
                         !is_absent(doubt);
    if (is_on_its_way && !was_listed && doubt->lasted_ms < LATE_MS)
        return;
    pass->tags = xgrow(pass->tags, &picking->capacity, pass->tag_count + 1, sizeof *pass->tags);
    pass->tags[pass->tag_count++] = (struct doubtful_tag){*doubt, was_listed};
}

static void pick_tags(struct attention_pass *pass)
{
    delivery_catch_up(pass->services->delivery);
    delivery_visit_doubts(pass->services->delivery, pick_tag, &(struct picking){pass, 0});
}

/* A tag's glass beside the price in force. */
struct shelf {
    const struct doubtful_tag *tag;
    struct tag_record record;
    struct label_summary glass;
    int glass_decimals;
    const char *product_name; /* NULL without a product. */
    int64_t wanted;
    bool shows_less;
    bool keeps_ended_deal; /* A card price or a multi-buy. */
    bool is_right;
};

static bool has_ended_deal(const struct label_summary *glass, const struct prices *prices)
{
    const struct price_entry *card = prices->entries[ENTRY_CARD_PRICE];
    const struct price_entry *multi_buy = prices->entries[ENTRY_MULTI_BUY];
    bool has_multi_buy = multi_buy && multi_buy->terms.quantity == glass->multi_buy_quantity &&
                         multi_buy->terms.pay_for == glass->multi_buy_pay_for &&
                         multi_buy->terms.amount <= glass->multi_buy_price;
    int64_t with_card = card ? card->terms.amount : prices->current;
    return (glass->card_price != NO_AMOUNT && glass->card_price < with_card) ||
           (glass->multi_buy_quantity != 0 && !has_multi_buy);
}

static void compare_with_product(struct db *db, const struct catalog_settings *settings, int64_t now,
                                 const char *sku, struct shelf *shelf)
{
    struct product product;
    struct price_book book;
    if (!storage_product(db, sku, &product))
        return;
    shelf->product_name = product.details.name;
    book_load(db, &product, settings->decimals, &book);
    book_advance(&book, now);
    struct prices prices = book_prices(&book);
    int64_t shows = shelf->glass.price;
    money_convert_down(&shows, shelf->glass_decimals, settings->decimals);
    shelf->wanted = prices.current;
    shelf->keeps_ended_deal = has_ended_deal(&shelf->glass, &prices);
    shelf->shows_less = (shows != NO_AMOUNT && shows < prices.current) || shelf->keeps_ended_deal;
    shelf->is_right = shows == prices.current && !shelf->keeps_ended_deal &&
                      strcmp(shelf->glass.sku, sku) == 0 &&
                      strcmp(shelf->glass.currency, settings->currency) == 0;
    book_free(&book);
}

static enum attention_kind kind_of(const struct shelf *shelf)
{
    const struct tag_doubt *doubt = &shelf->tag->doubt;
    if (doubt->reason == REASON_AHEAD)
        return ATTENTION_AHEAD;
    if (shelf->record.subject == SUBJECT_DELETED)
        return ATTENTION_DELETED;
    /* A tag's own picture may well be of a price. */
    if (shelf->record.subject != SUBJECT_PRODUCT && shelf->record.subject != SUBJECT_PICTURE)
        return ATTENTION_OLD_PRICE;
    switch (doubt->reason) {
    case REASON_NONE:
    case REASON_STORAGE:
    case REASON_PRICE_DOES_NOT_FIT:
    case REASON_PRICE_OVERDRAWN:
    case REASON_PICTURE_TOO_LARGE:
        return ATTENTION_NO_PRICE;
    case REASON_JOINING:
        return ATTENTION_OFFLINE;
    default:
        break;
    }
    enum tag_state_kind state = reason_state(doubt->reason);
    return state == STATE_OFFLINE ? ATTENTION_OFFLINE
           : state == STATE_HELD  ? ATTENTION_HELD
           : state == STATE_FAULT ? ATTENTION_FAULT
                                  : ATTENTION_LATE;
}

static bool needs_attention(struct db *db, const struct shelf *shelf, enum attention_kind kind)
{
    const struct tag_doubt *doubt = &shelf->tag->doubt;
    if (kind == ATTENTION_OLD_PRICE)
        return storage_may_show_price(db, doubt->id);
    bool is_on_its_way = reason_state(doubt->reason) == STATE_PENDING && !is_absent(doubt);
    return !is_on_its_way || !shelf->is_right || shelf->tag->was_listed || kind == ATTENTION_DELETED;
}

static const char *cause_of(const struct shelf *shelf)
{
    enum tag_reason reason = shelf->tag->doubt.reason;
    if (reason == REASON_JOINING)
        return "The tag has not been heard since the gateway or its access point started.";
    if (reason != REASON_NONE)
        return reason_meaning(reason);
    return shelf->wanted == NO_AMOUNT ? "The product has no price in force."
                                      : "The tag's template shows no price.";
}

static char *detail_of(const struct shelf *shelf, enum attention_kind kind)
{
    const char *opening = "";
    if (kind == ATTENTION_DELETED)
        opening = "The tag has been deleted, but its price could not be taken off. ";
    else if (kind == ATTENTION_OLD_PRICE && shelf->glass.price == NO_AMOUNT)
        opening = "It has no product, but its glass may have a price. ";
    else if (kind == ATTENTION_OLD_PRICE)
        opening = shelf->record.subject == SUBJECT_MISSING_PRODUCT
                      ? "Its product has been deleted, but the price is still up. "
                      : "It has been unlinked, but the price is still up. ";
    else if (shelf->keeps_ended_deal)
        opening = "It shows a card price or a multi-buy that is over. ";
    return xasprintf("%s%s%s", opening, cause_of(shelf),
                     shelf->tag->doubt.may_have_switched && kind != ATTENTION_AHEAD
                         ? " It may have switched to its next price by itself."
                         : "");
}

/* NULL where that of the kind will do. */
static const char *action_of(const struct shelf *shelf, enum attention_kind kind)
{
    if (kind == ATTENTION_OLD_PRICE || kind == ATTENTION_DELETED)
        return NULL;
    switch (shelf->tag->doubt.reason) {
    case REASON_NONE:
        return shelf->wanted == NO_AMOUNT ? "Give the product a price." : NULL;
    case REASON_STORAGE:
        return "Take the tag out of storage mode, or unlink it.";
    case REASON_NO_ACCESS_POINT:
        return "See to its access point. Until then, put a paper label over a wrong price.";
    case REASON_NOT_STORED:
        return "Make room on the gateway's disk.";
    case REASON_LOW_VOLTAGE:
    case REASON_BATTERY_SPENT:
        return "Change the tag's battery.";
    case REASON_WRONG_PANEL:
        return "Correct the tag's panel.";
    default:
        return NULL;
    }
}

static int64_t wait_of(const struct shelf *shelf)
{
    const struct tag_doubt *doubt = &shelf->tag->doubt;
    if (doubt->reason == REASON_NO_ACCESS_POINT)
        return RECONNECT_WAIT_MS;
    if (doubt->reason != REASON_SILENT || !shelf->is_right)
        return 0;
    return doubt->status_period_ms < SILENCE_WAIT_MS ? doubt->status_period_ms : SILENCE_WAIT_MS;
}

/* The record of labels will not do: it is ordered by a clock that may have been set back, and it stands still
 * while the disk is full. */
static struct label_summary confirmed_summary(struct db *db, const struct tag_doubt *doubt)
{
    uint32_t generation = doubt->glass_generation;
    struct send send = {0};
    if (generation == 0 || storage_send(db, doubt->id, generation, &send))
        return storage_send_summary(db, doubt->id, generation,
                                    doubt->glass_check ? doubt->glass_check : send.check);
    /* The tag may have confirmed a later picture since the loop looked at it. */
    uint32_t stored = storage_shown_generation(db, doubt->id);
    if (stored > generation && storage_send(db, doubt->id, stored, &send))
        generation = stored;
    return storage_send_summary(db, doubt->id, generation, send.check);
}

static void add_tag(struct attention_pass *pass, struct db *db, const struct catalog_settings *settings,
                    int64_t now, const struct doubtful_tag *tag)
{
    struct shelf shelf = {tag, .wanted = NO_AMOUNT};
    if (!storage_tag_even_if_deleted(db, tag->doubt.id, &shelf.record))
        return;
    /* The tag has just been unlinked, so it no longer lacks a price. */
    if (tag->doubt.reason == REASON_NONE && shelf.record.subject != SUBJECT_PRODUCT)
        return;
    shelf.glass = confirmed_summary(db, &tag->doubt);
    shelf.glass_decimals = strcmp(shelf.glass.currency, settings->currency) == 0 || !*shelf.glass.currency
                               ? settings->decimals
                               : money_currency_decimals(shelf.glass.currency);
    enum attention_kind kind = kind_of(&shelf);
    /* Even a tag that still has the backup's picture may switch to a later one at any time. */
    if (kind == ATTENTION_AHEAD) {
        shelf.glass.price = shelf.glass.card_price = NO_AMOUNT;
        shelf.glass.multi_buy_quantity = 0;
    }
    const char *sku = shelf.record.settings.sku ? shelf.record.settings.sku : shelf.glass.sku;
    /* A tag that has lost its link may still hang in front of that product. */
    if (*sku)
        compare_with_product(db, settings, now, sku, &shelf);
    if (!needs_attention(db, &shelf, kind))
        return;

    struct attention_item *item =
        attention_add_shelf(pass->list, kind, tag->doubt.id, detail_of(&shelf, kind));
    item->group = shelf.shows_less ? GROUP_SHOWS_LESS : GROUP_SHELVES;
    item->action = action_of(&shelf, kind);
    item->since = tag->doubt.since;
    item->wait_ms = wait_of(&shelf);
    /* Others may have gone silent with it, which shows only at their polls. A wrong price cannot wait for
     * that. */
    if (tag->doubt.reason == REASON_SILENT && shelf.is_right)
        item->gather_ms = tag->doubt.status_period_ms;
    item->reason = reason_name(tag->doubt.reason);
    item->sku = *sku ? xstrdup(sku) : NULL;
    item->product_name = xstrdup(shelf.product_name);
    item->location = xstrdup(shelf.record.settings.location);
    item->shows = shelf.glass.price;
    item->shows_decimals = shelf.glass_decimals;
    item->wanted = shelf.record.subject == SUBJECT_PRODUCT ? shelf.wanted : NO_AMOUNT;
    item->wanted_decimals = settings->decimals;
}

static void add_tags(struct attention_pass *pass, struct db *db)
{
    if (pass->tag_count == 0)
        return;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    int64_t now = catalog_clock_now(db, pass->now);
    for (size_t i = 0; i < pass->tag_count; i++)
        add_tag(pass, db, &settings, now, &pass->tags[i]);
}

const struct attention_source tag_source = {pick_tags, add_tags};
