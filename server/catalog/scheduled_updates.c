#include "server/catalog/scheduled_updates.h"

#include "server/storage/updates.h"

/* Whether a till that went by this entry would charge more than the book's labels show. */
static bool is_above(const struct price_entry *entry, const struct price_book *book)
{
    struct prices prices = book_prices(book);
    const struct price_entry *shown = prices.entries[entry->kind];
    if (entry->kind <= ENTRY_OFFER)
        return entry->terms.amount > (entry->kind == ENTRY_PRICE ? prices.regular : prices.current);
    if (!shown)
        return false;
    return entry->kind == ENTRY_CARD_PRICE ? entry->terms.amount > shown->terms.amount
                                           : !terms_equal(&entry->terms, &shown->terms);
}

static bool is_above_at_its_start(const struct price_entry *entry, const struct price_book *book)
{
    struct price_book then;
    book_copy(&then, book);
    book_advance(&then, entry->starts);
    bool above = is_above(entry, &then);
    book_free(&then);
    return above;
}

static const struct price_entry *replacement_of(const struct price_entry *entry,
                                                const struct statement *statement)
{
    for (size_t i = 0; i < statement->added.count; i++) {
        const struct price_entry *added = &statement->added.items[i];
        bool has_moved = entry->promotion != 0 && added->promotion == entry->promotion;
        if (added->kind == entry->kind && added->scope == entry->scope && !added->hides_chain &&
            (added->starts == entry->starts || has_moved))
            return added;
    }
    return NULL;
}

static void follow_withdrawal(struct db *db, const char *sku, const struct statement *statement,
                              const struct price_entry *entry, int64_t update)
{
    const struct price_book *book = statement->book;
    const struct price_entry *next = replacement_of(entry, statement);
    bool is_no_lower = next && (entry->kind == ENTRY_MULTI_BUY ? terms_equal(&next->terms, &entry->terms)
                                                               : next->terms.amount >= entry->terms.amount);
    bool is_rise = !is_no_lower && is_above_at_its_start(entry, book);
    if (next && !is_rise) {
        storage_update_reschedule(db, sku, entry->number, next->number, entry_from(next));
        if (entry_from(next) <= book->at)
            storage_update_start(db, sku, next->number);
        return;
    }
    if (is_rise || is_above(entry, book) || entry->promotion != 0)
        storage_update_mark_withdrawn(db, sku, entry->number, update);
    storage_update_withdraw(db, sku, entry->number);
}

static void follow_cuts(struct db *db, const char *sku, const struct history_prices *before,
                        const struct price_book *book)
{
    struct prices prices = book_prices(book);
    const struct price_entry *offer = prices.entries[ENTRY_OFFER];
    const struct price_entry *card = prices.entries[ENTRY_CARD_PRICE];
    if (prices.regular < before->price)
        storage_update_withdraw_rises(db, sku, ENTRY_PRICE, prices.regular);
    /* A markdown only interrupts an offer. */
    if (prices.current < history_current_price(before) && !(offer && offer->terms.is_markdown))
        storage_update_withdraw_rises(db, sku, ENTRY_OFFER, prices.current);
    if (card && card->terms.amount < before->card_price)
        storage_update_withdraw_rises(db, sku, ENTRY_CARD_PRICE, card->terms.amount);
}

void updates_follow_withdrawals(struct db *db, const char *sku, const struct statement *statement,
                                const struct history_prices *before, int64_t update)
{
    follow_cuts(db, sku, before, statement->book);
    for (size_t i = 0; i < statement->ended.count; i++)
        if (entry_from(&statement->ended.items[i]) > statement->book->at)
            follow_withdrawal(db, sku, statement, &statement->ended.items[i], update);
}

void updates_follow_starts(struct db *db, const char *sku, const struct price_book *before,
                           const struct price_book *after)
{
    for (const struct price_entry *entry = before->entries; entry < before->entries + before->count;
         entry++) {
        if (entry->has_started || entry_from(entry) != after->at)
            continue;
        if (is_above(entry, before)) {
            if (book_find(after, entry->number))
                storage_update_note_rise(db, sku, entry);
            else if (is_above(entry, after)) /* A lower price with the same start has replaced it. */
                storage_update_mark_withdrawn(db, sku, entry->number, 0);
        }
        storage_update_start(db, sku, entry->number);
    }
}
