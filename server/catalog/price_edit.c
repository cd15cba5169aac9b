#include "server/catalog/price_edit.h"

#include <stdio.h>
#include <string.h>

#include "server/base/utf8.h"
#include "server/catalog/reference_prices.h"

static struct statement *statement_of(const struct price_edit *edit)
{
    return &edit->effect->statement;
}

static void copy_text(char *to, size_t size, const char *text)
{
    size_t length = text ? strnlen(text, size - 1) : 0;
    memcpy(to, text ? text : "", length);
    to[length] = '\0';
    if (length == size - 1)
        utf8_repair(to);
}

struct price_entry edit_new_entry(const struct price_edit *edit, enum entry_kind kind, int64_t amount,
                                  int64_t starts, int64_t ends)
{
    const struct change_context *context = edit->context;
    struct price_entry entry = {
        .kind = kind,
        .scope = context->scope,
        .terms.amount = amount,
        .starts = starts,
        .ends = ends,
        .own = no_reference_prices,
        .promotion = edit->change->promotion,
        .update = context->update,
    };
    copy_text(entry.author, sizeof entry.author, context->author);
    if (kind != ENTRY_PRICE)
        copy_text(entry.list, sizeof entry.list, context->list);
    return entry;
}

static void set_own_unit_price(const struct price_edit *edit, struct own_unit_price *own, int64_t price)
{
    const struct catalog_settings *settings = edit->context->settings;
    const struct product_details *details = &edit->product->details;
    int64_t stated = edit->change->unit_price;
    if (edit->change->unit_price_is_regular)
        price = edit->change->price;
    if (stated == NO_AMOUNT || price == NO_AMOUNT) {
        *own = no_reference_prices.unit;
        return;
    }
    if (own->amount != NO_AMOUNT) {
        struct unit_price known = unit_price_of(price, own, details, settings);
        if (unit_price_in_tenths(&known, settings) == stated)
            return;
    }
    const struct measure *per = own_unit_price_measure(stated, price, details, settings);
    own->amount = stated;
    own->price = price;
    copy_text(own->per, sizeof own->per, per ? per->name : "");
}

static bool is_entry_or_row(const struct price_edit *edit)
{
    return edit->change->kind == CHANGE_PRICE_ENTRY || edit->change->kind == CHANGE_FILE_ROW;
}

/* A product's `unit_price` is that of today's price. An entry's or a row's is that of the price it comes
 * with. */
static void attach_reference_prices(const struct price_edit *edit, struct price_entry *entry)
{
    bool is_for_entry = is_entry_or_row(edit) || book_prices(edit->book).current == NO_AMOUNT;
    if (gives(edit, GIVEN_UNIT_PRICE) && is_for_entry && edit->came_with == NO_AMOUNT)
        set_own_unit_price(edit, &entry->own.unit, entry->terms.amount);
    if (gives(edit, GIVEN_PRIOR_PRICE))
        entry->own.prior_price = edit->change->prior_price;
}

static bool is_scheduled(const struct price_edit *edit, const struct price_entry *entry)
{
    return entry_from(entry) > edit->book->at;
}

/* An entry stays in its promotion when a request that names none repeats it. */
static bool repeats(const struct price_entry *entry, const struct price_entry *old)
{
    return terms_equal(&entry->terms, &old->terms) && entry->starts == old->starts &&
           entry->ends == old->ends && (entry->promotion == 0 || entry->promotion == old->promotion);
}

/* Whether a scheduled entry takes the place of `old` for good. A promotion may yet be moved or withdrawn, so
 * it leaves the others in the book, and they meet when they start. Nor does a shorter price take a product
 * out of its promotion. */
static bool replaces(const struct price_edit *edit, const struct price_entry *entry,
                     const struct price_entry *old)
{
    if (!is_scheduled(edit, old) || old->kind != entry->kind || old->scope != entry->scope ||
        old->starts != entry->starts || old->terms.is_markdown != entry->terms.is_markdown)
        return false;
    if (entry->promotion != 0 || old->promotion == 0)
        return entry->promotion == old->promotion;
    bool ends_sooner = entry->ends != 0 && (old->ends == 0 || entry->ends < old->ends);
    return edit->change->kind != CHANGE_PRICE_ENTRY || !ends_sooner ||
           terms_equal(&entry->terms, &old->terms);
}

static bool schedule(struct price_edit *edit, struct price_entry *entry, struct error *error)
{
    if (entry->kind <= ENTRY_OFFER)
        attach_reference_prices(edit, entry);
    const struct price_entry *repeated = NULL;
    size_t others = 0;
    for (const struct price_entry *old = edit->book->entries; old < edit->book->entries + edit->book->count;
         old++) {
        if (!replaces(edit, entry, old))
            others += is_scheduled(edit, old);
        else if (repeats(entry, old) && reference_prices_equal(&entry->own, &old->own))
            repeated = old;
    }
    if (others >= MAX_SCHEDULED_PRICES)
        return FAIL_FIELD(error, ERROR_CONFLICT,
                          edit->change->kind == CHANGE_PRICE_ENTRY ? "starts_at" : "sale_starts",
                          "the product already has %d scheduled prices", MAX_SCHEDULED_PRICES);

    if (repeated) {
        edit->stated[entry->kind] = repeated->number;
    } else {
        for (size_t i = edit->book->count; i-- > 0;)
            if (replaces(edit, entry, &edit->book->entries[i]))
                statement_end(statement_of(edit), &edit->book->entries[i]);
        edit->stated[entry->kind] = statement_add(statement_of(edit), entry);
    }
    struct change_effect *effect = edit->effect;
    effect->scheduled[effect->scheduled_count++] =
        (struct scheduled_part){edit->stated[entry->kind], entry->starts};
    return true;
}

static bool adds_regular_price(const struct price_edit *edit)
{
    const struct entry_list *added = &statement_of(edit)->added;
    for (size_t i = 0; i < added->count; i++)
        if (added->items[i].kind == ENTRY_PRICE && !is_scheduled(edit, &added->items[i]))
            return true;
    return false;
}

/* Whether a store only repeats what its chain has in force. An entry would cut it off from the chain's later
 * prices. */
static bool repeats_the_chain(const struct price_edit *edit, const struct price_entry *entry)
{
    struct prices prices = book_prices(edit->book);
    const struct price_entry *chains = prices.entries[entry->kind];
    if (entry->scope != SCOPE_STORE || edit->context->overrides_chain || edit->change->overrides_chain ||
        entry->promotion != 0 || !chains || chains->scope != SCOPE_CHAIN)
        return false;
    if (entry->kind != ENTRY_PRICE)
        return repeats(entry, chains) && !adds_regular_price(edit);
    bool dates_are_for_offer = edit->change->kind != CHANGE_PRICE_ENTRY && !edit->change->dates_are_for_price;
    bool names_offer = gives(edit, dates_are_for_offer ? GIVEN_OFFER : GIVEN_SALE_PRICE);
    /* A regular price on its own also says that the chain's offer is not the price. */
    return entry->terms.amount == chains->terms.amount && entry->ends == 0 &&
           (names_offer || !prices.entries[ENTRY_OFFER] || prices.scope == SCOPE_STORE);
}

/* A till that sends the temporary price again must not make it last. An entry of POST /prices can, by saying
 * that it has no end. */
static bool repeats_regular_price(const struct price_edit *edit, const struct price_entry *entry,
                                  const struct price_entry *running)
{
    bool states_end =
        entry->ends != 0 || (edit->change->kind == CHANGE_PRICE_ENTRY && gives(edit, GIVEN_ENDS));
    return entry->terms.amount == running->terms.amount && (!states_end || entry->ends == running->ends) &&
           (entry->promotion == 0 || entry->promotion == running->promotion);
}

/* The running entry that this one amends, or NULL: its promotion's, or the latest if it has the same terms.
 */
static const struct price_entry *amended_by(const struct price_edit *edit, const struct price_entry *entry)
{
    for (size_t i = 0; entry->promotion != 0 && i < edit->book->count; i++) {
        const struct price_entry *old = &edit->book->entries[i];
        if (old->promotion == entry->promotion && old->kind == entry->kind && old->has_started)
            return old;
    }
    const struct price_entry *running = book_running(edit->book, entry->kind, entry->scope);
    return running && entry->kind != ENTRY_PRICE && terms_equal(&running->terms, &entry->terms) ? running
                                                                                                : NULL;
}

/* A first regular price ends the offer that stood in for it, unless the same write states that offer again.
 */
static bool would_be_ended(const struct price_edit *edit, const struct price_entry *running)
{
    return running->kind == ENTRY_OFFER && edit->book->regular[running->scope] == NO_AMOUNT &&
           adds_regular_price(edit);
}

static void put_in_force(struct price_edit *edit, struct price_entry *entry)
{
    const struct price_entry *regular = book_running(edit->book, ENTRY_PRICE, entry->scope);
    const struct price_entry *amended = amended_by(edit, entry);
    if (entry->kind <= ENTRY_OFFER)
        edit->came_with = entry->terms.amount;
    if (entry->kind == ENTRY_PRICE && regular && repeats_regular_price(edit, entry, regular)) {
        edit->stated[entry->kind] = regular->number;
        return;
    }
    if (amended && repeats(entry, amended) && !would_be_ended(edit, amended)) {
        edit->stated[entry->kind] = amended->number;
        return;
    }
    if (repeats_the_chain(edit, entry))
        return;
    if (amended) {
        entry->continues = amended->continues ? amended->continues : amended->number;
        entry->continues_from = amended->continues ? amended->continues_from : entry_from(amended);
        entry->promotion = entry->promotion ? entry->promotion : amended->promotion;
        statement_end(statement_of(edit), amended);
    }
    edit->stated[entry->kind] = statement_add(statement_of(edit), entry);
}

bool edit_state(struct price_edit *edit, const struct price_entry *entry, struct error *error)
{
    struct price_entry stated = *entry;
    if (entry->starts > edit->book->at)
        return schedule(edit, &stated, error);
    put_in_force(edit, &stated);
    return true;
}

/* Also where the store's regular price hides them for now, since that price may end before they do. */
static void hide_the_chains(struct price_edit *edit, enum entry_kind kind, bool only_markdowns)
{
    struct price_entry hiding = {.kind = kind, .terms.is_markdown = only_markdowns, .hides_chain = true};
    if (edit->context->scope != SCOPE_STORE || !book_would_hide(edit->book, &hiding))
        return;
    hiding = edit_new_entry(edit, kind, NO_AMOUNT, 0, 0);
    hiding.terms.is_markdown = only_markdowns;
    hiding.hides_chain = true;
    hiding.promotion = 0;
    statement_add(statement_of(edit), &hiding);
}

void edit_end_running(struct price_edit *edit, enum entry_kind kind)
{
    const struct price_entry *running;
    while ((running = book_running(edit->book, kind, edit->context->scope)))
        statement_end(statement_of(edit), running);
    /* Without a regular price of its own, a store simply has the chain's. */
    if (kind != ENTRY_PRICE)
        hide_the_chains(edit, kind, false);
}

static bool is_markdown(const struct price_edit *edit, const struct price_entry *entry)
{
    (void)edit;
    return entry->terms.is_markdown && !entry->hides_chain;
}

void edit_end_markdowns(struct price_edit *edit)
{
    edit_end_matching(edit, is_markdown);
    hide_the_chains(edit, ENTRY_OFFER, true);
}

void edit_withdraw(struct price_edit *edit, enum entry_kind kind, int64_t starts, int64_t ends)
{
    for (size_t i = edit->book->count; i-- > 0;) {
        const struct price_entry *entry = &edit->book->entries[i];
        bool overlaps = (ends == 0 || entry->starts < ends) &&
                        (entry->ends == 0 ? entry->starts >= starts : entry->ends > starts);
        if (is_scheduled(edit, entry) && entry->kind == kind && entry->scope == edit->context->scope &&
            overlaps)
            statement_end(statement_of(edit), entry);
    }
}

void edit_end_matching(struct price_edit *edit,
                       bool (*matches)(const struct price_edit *edit, const struct price_entry *entry))
{
    for (size_t i = edit->book->count; i-- > 0;) {
        const struct price_entry *entry = &edit->book->entries[i];
        if (entry->scope == edit->context->scope && matches(edit, entry))
            statement_end(statement_of(edit), entry);
    }
}

void edit_finish(struct price_edit *edit)
{
    if (!statement_is_empty(statement_of(edit)))
        book_settle(edit->book);
    if (!gives(edit, GIVEN_UNIT_PRICE | GIVEN_PRIOR_PRICE))
        return;
    struct prices prices = book_prices(edit->book);
    bool schedules = edit->effect->scheduled_count > 0;
    bool store_has_own_price = edit->context->scope == SCOPE_CHAIN && prices.scope == SCOPE_STORE;
    if (store_has_own_price || (schedules && edit->came_with == NO_AMOUNT && is_entry_or_row(edit)))
        return;
    struct reference_prices own = book_reference_prices(edit->book);
    int64_t price = edit->came_with != NO_AMOUNT ? edit->came_with : prices.current;
    if (gives(edit, GIVEN_UNIT_PRICE))
        set_own_unit_price(edit, &own.unit, price);
    if (gives(edit, GIVEN_PRIOR_PRICE) && !schedules && price == prices.current)
        own.prior_price = edit->change->prior_price;
    statement_set_reference_prices(statement_of(edit), &own);
}
