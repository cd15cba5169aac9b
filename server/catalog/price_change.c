#include "server/catalog/price_change.h"

#include <stdio.h>
#include <string.h>

#include "server/catalog/price_edit.h"

static bool check_dates(const struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    if (change->ends != 0 && change->ends <= change->starts)
        return FAIL_FIELD(error, ERROR_INVALID, "ends_at", "must be after starts_at");
    if (change->ends != 0 && change->ends <= edit->book->at)
        return FAIL_FIELD(error, ERROR_INVALID, "ends_at", "is in the past");
    return true;
}

static void end_and_withdraw(struct price_edit *edit, enum entry_kind kind)
{
    edit_withdraw(edit, kind, 0, 0);
    edit_end_running(edit, kind);
}

/* Card prices and multi-buys. */

static bool is_something(const struct price_terms *terms)
{
    return terms->amount != NO_AMOUNT || terms->pay_for != 0;
}

static bool state_terms(struct price_edit *edit, enum entry_kind kind, const struct price_terms *terms,
                        int64_t starts, int64_t ends, struct error *error)
{
    if (!is_something(terms)) {
        end_and_withdraw(edit, kind);
        return true;
    }
    struct price_entry entry = edit_new_entry(edit, kind, terms->amount, starts, ends);
    entry.terms = *terms;
    return edit_state(edit, &entry, error);
}

static struct price_terms card_terms(int64_t amount, const char *condition)
{
    struct price_terms terms = {.amount = amount};
    snprintf(terms.condition, sizeof terms.condition, "%s", condition);
    return terms;
}

static struct price_terms multi_buy_terms(const struct multi_buy *multi_buy)
{
    return (struct price_terms){multi_buy->price, .quantity = multi_buy->quantity,
                                .pay_for = multi_buy->pay_for};
}

/* The entry that a product's members refer to. The chain edits its own, even where the store's hide it. */
static const struct price_entry *edited_entry(const struct price_edit *edit, enum entry_kind kind)
{
    return edit->context->scope == SCOPE_CHAIN ? book_running(edit->book, kind, SCOPE_CHAIN)
                                               : book_prices(edit->book).entries[kind];
}

/* A product has no members for these dates, so they stay as they are. */
static bool edit_terms(struct price_edit *edit, enum entry_kind kind, const struct price_terms *terms,
                       struct error *error)
{
    const struct price_entry *old = edited_entry(edit, kind);
    /* A file cannot list the scheduled ones, so its empty cell says nothing of those. */
    if (!is_something(terms) && edit->change->kind == CHANGE_FILE_ROW) {
        edit_end_running(edit, kind);
        return true;
    }
    return state_terms(edit, kind, terms, old ? old->starts : 0, old ? old->ends : 0, error);
}

static bool edit_card_price(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    const struct price_entry *old = edited_entry(edit, ENTRY_CARD_PRICE);
    int64_t amount = gives(edit, GIVEN_CARD_PRICE) || !old ? change->card_price : old->terms.amount;
    const char *condition = gives(edit, GIVEN_CONDITION) || !old ? change->condition : old->terms.condition;
    if (!gives(edit, GIVEN_CARD_PRICE) && !old)
        return !*condition || FAIL_FIELD(error, ERROR_INVALID, "condition", "there is no card_price");
    struct price_terms terms = card_terms(amount, condition);
    return edit_terms(edit, ENTRY_CARD_PRICE, &terms, error);
}

/* An entry of POST /prices. */

static bool state_dated_price(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    struct price_entry price = edit_new_entry(edit, ENTRY_PRICE, change->price, change->starts, change->ends);
    return edit_state(edit, &price, error);
}

static bool state_dated_offer(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    if (change->sale_price == NO_AMOUNT && change->is_markdown) {
        edit_end_markdowns(edit);
        return true;
    }
    struct price_terms terms = {change->sale_price, .is_markdown = change->is_markdown};
    return state_terms(edit, ENTRY_OFFER, &terms, change->starts, change->ends, error);
}

static bool apply_price_entry(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    struct price_terms card = card_terms(change->card_price, change->condition);
    struct price_terms multi_buy = multi_buy_terms(&change->multi_buy);
    return check_dates(edit, error) && (!gives(edit, GIVEN_PRICE) || state_dated_price(edit, error)) &&
           (!gives(edit, GIVEN_SALE_PRICE) || state_dated_offer(edit, error)) &&
           (!gives(edit, GIVEN_CARD_PRICE) ||
            state_terms(edit, ENTRY_CARD_PRICE, &card, change->starts, change->ends, error)) &&
           (!gives(edit, GIVEN_MULTI_BUY) ||
            state_terms(edit, ENTRY_MULTI_BUY, &multi_buy, change->starts, change->ends, error));
}

/* A product's sale_price, sale_starts and sale_ends. */

static const struct price_entry *listed_in_scope(const struct price_edit *edit)
{
    if (edit->context->scope == SCOPE_STORE)
        return book_listed_offer(edit->book);
    const struct price_entry *offer = book_running(edit->book, ENTRY_OFFER, SCOPE_CHAIN);
    for (size_t i = 0; !offer && i < edit->book->count; i++)
        if (edit->book->entries[i].kind == ENTRY_OFFER && edit->book->entries[i].scope == SCOPE_CHAIN)
            offer = &edit->book->entries[i];
    return offer;
}

static bool means_markdown(const struct price_edit *edit, const struct price_entry *listed)
{
    const struct product_change *change = edit->change;
    if (gives(edit, GIVEN_MARKDOWN))
        return change->is_markdown;
    /* A program that knows nothing of markdowns may repeat one, but another price of its is an offer. */
    return listed && listed->terms.is_markdown &&
           (!gives(edit, GIVEN_SALE_PRICE) || change->sale_price == listed->terms.amount);
}

/* A copy of the offer that the change edits, whose dates it keeps unless it gives others. Its number is 0 if
 * there is none. */
static struct price_entry edited_offer(const struct price_edit *edit)
{
    const struct price_entry *listed = listed_in_scope(edit);
    struct price_entry none = {.terms = {NO_AMOUNT, .is_markdown = means_markdown(edit, listed)}};
    if (!listed ||
        (!listed->has_started && edit->change->kind == CHANGE_FILE_ROW && !gives(edit, GIVEN_STARTS)))
        return none;
    /* A markdown does not take an offer's dates, nor an offer a markdown's. */
    bool has_other_price = gives(edit, GIVEN_SALE_PRICE) && edit->change->sale_price != listed->terms.amount;
    if (listed->terms.is_markdown != none.terms.is_markdown && has_other_price)
        return none;
    struct price_entry edited = *listed;
    edited.terms.is_markdown = none.terms.is_markdown;
    return edited;
}

static struct price_entry wanted_offer(const struct price_edit *edit, const struct price_entry *old)
{
    const struct product_change *change = edit->change;
    struct price_entry offer = edit_new_entry(
        edit, ENTRY_OFFER, gives(edit, GIVEN_SALE_PRICE) ? change->sale_price : old->terms.amount,
        gives(edit, GIVEN_STARTS) ? change->starts : old->starts,
        gives(edit, GIVEN_ENDS) ? change->ends : old->ends);
    offer.terms.is_markdown = old->terms.is_markdown;
    bool is_another = old->has_started && offer.starts > edit->book->at && gives(edit, GIVEN_SALE_PRICE);
    if (is_another && !gives(edit, GIVEN_ENDS))
        offer.ends = 0;
    return offer;
}

/* A till sends its list every day, and the list does not know that its offer has been interrupted. */
static bool repeats_own_offer(const struct price_edit *edit)
{
    const struct product_change *change = edit->change;
    const char *list = edit->context->list;
    for (size_t i = 0; list && !change->is_markdown && i < edit->book->count; i++) {
        const struct price_entry *offer = &edit->book->entries[i];
        if (offer->kind == ENTRY_OFFER && offer->has_started && offer->scope == edit->context->scope &&
            offer != book_running(edit->book, ENTRY_OFFER, offer->scope) &&
            (strcmp(offer->list, list) == 0 || strcmp(offer->list, ANY_LIST) == 0) &&
            change->sale_price != NO_AMOUNT && offer->terms.amount == change->sale_price &&
            (!gives(edit, GIVEN_STARTS) || offer->starts == change->starts) &&
            (!gives(edit, GIVEN_ENDS) || offer->ends == change->ends))
            return true;
    }
    return false;
}

/* Whether the running offer stays when a later one is scheduled. It does for a PATCH with a new sale price,
 * but not when its own start is moved to the future. A file leaves it if it has an end or is the only price;
 * otherwise it would run for ever. */
static bool outlasts_scheduling(const struct price_edit *edit, const struct price_entry *running)
{
    if (edit->change->kind == CHANGE_FILE_ROW)
        return running->ends != 0 ||
               (book_prices(edit->book).regular == NO_AMOUNT && edit->stated[ENTRY_PRICE] == 0);
    return edit->change->kind == CHANGE_PATCH && gives(edit, GIVEN_SALE_PRICE);
}

static bool end_offer(struct price_edit *edit, const struct price_entry *offer, const struct price_entry *old,
                      struct error *error)
{
    if (offer->starts != old->starts && offer->starts != 0)
        return FAIL_FIELD(error, ERROR_INVALID, "sale_starts", "there is no sale_price");
    if (offer->ends != old->ends && offer->ends != 0)
        return FAIL_FIELD(error, ERROR_INVALID, "sale_ends", "there is no sale_price");
    if (edit->change->is_markdown)
        edit_end_markdowns(edit);
    else if (edit->change->kind == CHANGE_FILE_ROW && !gives(edit, GIVEN_STARTS))
        edit_end_running(edit, ENTRY_OFFER);
    else
        end_and_withdraw(edit, ENTRY_OFFER);
    return true;
}

static bool has_scheduled_offer(const struct price_edit *edit, int64_t starts, int64_t ends)
{
    for (size_t i = 0; i < edit->book->count; i++) {
        const struct price_entry *entry = &edit->book->entries[i];
        if (entry->kind == ENTRY_OFFER && entry->scope == edit->context->scope && entry->starts == starts &&
            entry->ends == ends)
            return true;
    }
    return false;
}

static void end_entry(struct price_edit *edit, int64_t number)
{
    const struct price_entry *entry = book_find(edit->book, number);
    if (entry && entry->scope == edit->context->scope)
        statement_end(&edit->effect->statement, entry);
}

/* A patch is about the listed offer alone, so one that it has interrupted returns. */
static void end_edited_offer(struct price_edit *edit, const struct price_entry *old)
{
    if (edit->change->kind == CHANGE_PATCH && old->has_started && old->scope == edit->context->scope)
        end_entry(edit, old->number);
    else
        edit_end_running(edit, ENTRY_OFFER);
}

static bool apply_offer(struct price_edit *edit, const struct price_entry *old, struct error *error)
{
    struct price_entry offer = wanted_offer(edit, old);
    bool is_file = edit->change->kind == CHANGE_FILE_ROW;
    int64_t now = edit->book->at;
    if (offer.terms.amount == NO_AMOUNT)
        return end_offer(edit, &offer, old, error);
    if (offer.ends != 0 && offer.ends <= offer.starts)
        return FAIL_FIELD(error, ERROR_INVALID, "sale_ends", "must be after sale_starts");
    if (repeats_own_offer(edit)) {
        edit->came_with = offer.terms.amount;
        return true;
    }

    bool was_scheduled = old->number != 0 && !old->has_started;
    if (was_scheduled && old->terms.amount == offer.terms.amount && offer.starts > now)
        offer.own = old->own;
    if (was_scheduled && !is_file && offer.starts != old->starts)
        end_entry(edit, old->number);
    if (offer.starts > now) {
        if (old->has_started && !outlasts_scheduling(edit, old))
            end_edited_offer(edit, old);
        if (is_file && !has_scheduled_offer(edit, offer.starts, offer.ends))
            edit_withdraw(edit, ENTRY_OFFER, offer.starts, offer.ends);
    } else if (offer.ends != 0 && offer.ends <= now) {
        end_edited_offer(edit, old);
        return true;
    }
    return edit_state(edit, &offer, error);
}

static bool apply_product(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    if (gives(edit, GIVEN_PRICE) && change->price == NO_AMOUNT) {
        edit_end_running(edit, ENTRY_PRICE);
    } else if (gives(edit, GIVEN_PRICE)) {
        struct price_entry price = edit_new_entry(edit, ENTRY_PRICE, change->price, 0, 0);
        edit_state(edit, &price, error);
    }
    if (!gives(edit, GIVEN_OFFER))
        return true;
    struct price_entry old = edited_offer(edit);
    return apply_offer(edit, &old, error);
}

/* A file's row whose dates are its price's. A price that starts on a later day leaves today's offer alone. */
static bool apply_dated_row(struct price_edit *edit, struct error *error)
{
    if (!check_dates(edit, error) || !state_dated_price(edit, error))
        return false;
    if (gives(edit, GIVEN_SALE_PRICE) && edit->change->starts <= edit->book->at)
        edit_end_running(edit, ENTRY_OFFER);
    return true;
}

static bool is_left_out_of_promotion(const struct price_edit *edit, const struct price_entry *entry)
{
    return entry->promotion == edit->change->promotion && entry->number != edit->stated[entry->kind];
}

static bool apply_prices(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    if (change->kind == CHANGE_PRICE_ENTRY) {
        bool applied = apply_price_entry(edit, error);
        if (change->promotion != 0)
            edit_end_matching(edit, is_left_out_of_promotion);
        return applied;
    }
    struct price_terms multi_buy = multi_buy_terms(&change->multi_buy);
    return (change->dates_are_for_price ? apply_dated_row(edit, error) : apply_product(edit, error)) &&
           (!gives(edit, GIVEN_CARD_PRICE | GIVEN_CONDITION) || edit_card_price(edit, error)) &&
           (!gives(edit, GIVEN_MULTI_BUY) || edit_terms(edit, ENTRY_MULTI_BUY, &multi_buy, error));
}

static bool has_a_price(const struct price_book *book)
{
    for (size_t i = 0; i < book->count; i++)
        if (book->entries[i].kind <= ENTRY_OFFER && !book->entries[i].has_started)
            return true;
    return book_prices(book).current != NO_AMOUNT;
}

static bool follow_chain(struct statement *statement, struct error *error)
{
    const struct price_book *book = statement->book;
    for (size_t i = book->count; i-- > 0;)
        if (book->entries[i].scope == SCOPE_STORE)
            statement_end(statement, &book->entries[i]);
    if (book_prices(book).current == NO_AMOUNT)
        return FAIL_FIELD(error, ERROR_CONFLICT, "price_source", "the chain has no price for this product");
    return true;
}

bool price_change_apply(const struct product *product, const struct product_change *change,
                        const struct change_context *context, struct change_effect *effect,
                        struct error *error)
{
    struct price_edit edit = {
        product, change, context, effect, effect->statement.book, .came_with = NO_AMOUNT};
    /* A promotion can always be withdrawn, even where it was a product's only price. */
    bool needs_price = change->promotion == 0 && (product->id == 0 || has_a_price(edit.book));

    if (change->follow_chain && !follow_chain(&effect->statement, error))
        return false;
    if (!apply_prices(&edit, error))
        return false;
    edit_finish(&edit);
    if (!needs_price || has_a_price(edit.book))
        return true;
    if (change->sale_price != NO_AMOUNT)
        return FAIL_FIELD(error, ERROR_INVALID, "price", "is needed, since the offer is over");
    return FAIL_FIELD(error, ERROR_INVALID, "price", "a product needs a price or a sale_price");
}
