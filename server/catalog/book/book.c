#include "server/catalog/book/book.h"

#include <string.h>

#include "server/base/alloc.h"
#include "server/catalog/money.h"

const struct reference_prices no_reference_prices = {.unit = {NO_AMOUNT, NO_AMOUNT, ""},
                                                     .prior_price = NO_AMOUNT};

/* For a book with no capacity. Loops add the count to the pointer, which C does not allow for NULL. */
static struct price_entry no_entries[1];

void book_init(struct price_book *book, int decimals)
{
    /* Member by member, since clearing the lows' arrays would be most of the cost of reading a product. */
    book->at = 0;
    book->next_number = 1;
    book->decimals = decimals;
    book->entries = no_entries;
    book->count = book->capacity = 0;
    book->regular[SCOPE_STORE] = book->regular[SCOPE_CHAIN] = NO_AMOUNT;
    book->own_unit_price = no_reference_prices.unit;
    lows_init(&book->lows);
    book->mistakes = NULL;
    book->mistake_count = 0;
}

void book_copy(struct price_book *copy, const struct price_book *book)
{
    *copy = *book;
    copy->capacity = book->count;
    copy->entries = book->count ? xmemdup(book->entries, book->count * sizeof *book->entries) : no_entries;
}

void book_free(struct price_book *book)
{
    if (book->capacity > 0)
        free(book->entries);
    book_init(book, book->decimals);
}

int64_t entry_from(const struct price_entry *entry)
{
    return entry->starts > entry->stated_at ? entry->starts : entry->stated_at;
}

static bool was_scheduled(const struct price_entry *entry)
{
    return entry->starts > entry->stated_at;
}

bool terms_equal(const struct price_terms *a, const struct price_terms *b)
{
    return a->amount == b->amount && a->is_markdown == b->is_markdown && a->quantity == b->quantity &&
           a->pay_for == b->pay_for && strcmp(a->condition, b->condition) == 0;
}

const struct price_entry *book_find(const struct price_book *book, int64_t number)
{
    for (size_t i = 0; i < book->count; i++)
        if (book->entries[i].number == number)
            return &book->entries[i];
    return NULL;
}

static bool is_running(const struct price_entry *entry, enum entry_kind kind, enum price_scope scope)
{
    return entry->has_started && entry->kind == kind && entry->scope == scope && !entry->hides_chain;
}

const struct price_entry *book_running(const struct price_book *book, enum entry_kind kind,
                                       enum price_scope scope)
{
    for (size_t i = book->count; i-- > 0;)
        if (is_running(&book->entries[i], kind, scope))
            return &book->entries[i];
    return NULL;
}

/* Whether `hiding` applies to entries like `entry`. */
static bool covers(const struct price_entry *hiding, const struct price_entry *entry)
{
    return hiding->hides_chain && hiding->kind == entry->kind &&
           (!hiding->terms.is_markdown || entry->terms.is_markdown);
}

static bool is_covered_later(const struct price_book *book, const struct price_entry *entry)
{
    for (const struct price_entry *later = entry + 1; later < book->entries + book->count; later++)
        if (covers(later, entry))
            return true;
    return false;
}

bool book_would_hide(const struct price_book *book, const struct price_entry *hiding)
{
    for (const struct price_entry *entry = book->entries; entry < book->entries + book->count; entry++)
        if (is_running(entry, hiding->kind, SCOPE_CHAIN) && covers(hiding, entry) &&
            !is_covered_later(book, entry))
            return true;
    return false;
}

/* Whether the store's own regular price, or its ending of them, hides this entry of the chain's. */
static bool is_hidden(const struct price_book *book, const struct price_entry *entry)
{
    return entry->scope == SCOPE_CHAIN &&
           (is_covered_later(book, entry) || book_running(book, ENTRY_PRICE, SCOPE_STORE));
}

/* The store's latest entry of a kind, or else the chain's. With `below`, only lower amounts count. */
static const struct price_entry *in_force(const struct price_book *book, enum entry_kind kind, int64_t below)
{
    for (enum price_scope scope = SCOPE_STORE; scope <= SCOPE_CHAIN; scope++) {
        for (size_t i = book->count; i-- > 0;) {
            const struct price_entry *entry = &book->entries[i];
            if (is_running(entry, kind, scope) && (below == NO_AMOUNT || entry->terms.amount < below) &&
                !is_hidden(book, entry))
                return entry;
        }
    }
    return NULL;
}

static int64_t amount_of(const struct price_entry *entry)
{
    return entry ? entry->terms.amount : NO_AMOUNT;
}

struct prices book_prices(const struct price_book *book)
{
    /* Every write asks several times, and most books have one kind of entry, so look only for those there
     * are. */
    unsigned kinds = 0;
    for (size_t i = 0; i < book->count; i++)
        kinds |= 1u << book->entries[i].kind;
    const struct price_entry *regular =
        kinds & 1u << ENTRY_PRICE ? in_force(book, ENTRY_PRICE, NO_AMOUNT) : NULL;
    const struct price_entry *offer =
        kinds & 1u << ENTRY_OFFER ? in_force(book, ENTRY_OFFER, amount_of(regular)) : NULL;
    const struct price_entry *current = offer ? offer : regular;
    return (struct prices){
        .regular = amount_of(regular),
        .offer = amount_of(offer),
        .current = amount_of(current),
        .scope = current ? current->scope : SCOPE_CHAIN,
        .entries = {regular, offer,
                    kinds & 1u << ENTRY_CARD_PRICE ? in_force(book, ENTRY_CARD_PRICE, NO_AMOUNT) : NULL,
                    kinds & 1u << ENTRY_MULTI_BUY ? in_force(book, ENTRY_MULTI_BUY, NO_AMOUNT) : NULL},
    };
}

bool book_is_overridden(const struct price_book *book)
{
    const struct price_entry *offer = book_running(book, ENTRY_OFFER, SCOPE_CHAIN);
    return (offer && is_hidden(book, offer)) || ((offer || book_running(book, ENTRY_PRICE, SCOPE_CHAIN)) &&
                                                 book_prices(book).scope == SCOPE_STORE);
}

const struct price_entry *book_listed_offer(const struct price_book *book)
{
    const struct price_entry *offer = book_prices(book).entries[ENTRY_OFFER];
    if (!offer)
        offer = in_force(book, ENTRY_OFFER, NO_AMOUNT);
    for (size_t i = 0; !offer && i < book->count; i++)
        if (book->entries[i].kind == ENTRY_OFFER && !book->entries[i].has_started)
            offer = &book->entries[i];
    return offer;
}

static bool is_row_of(const struct mistake *mistake, const struct price_book *book,
                      const struct prices *prices)
{
    const struct history_prices *row = &mistake->prices;
    const struct price_terms none = {.amount = NO_AMOUNT};
    struct price_terms terms[] = {
        [ENTRY_PRICE] = {.amount = row->price},
        [ENTRY_OFFER] = {row->sale_price, .is_markdown = row->is_markdown},
        [ENTRY_CARD_PRICE] = {.amount = row->card_price},
        [ENTRY_MULTI_BUY] = {row->multi_buy_price, .quantity = row->multi_buy_quantity,
                             .pay_for = row->multi_buy_pay_for},
    };
    memcpy(terms[ENTRY_CARD_PRICE].condition, row->condition, sizeof row->condition);
    for (size_t kind = 0; kind < COUNT_OF(terms); kind++) {
        money_convert_down(&terms[kind].amount, mistake->decimals, book->decimals);
        if (!terms_equal(&terms[kind], prices->entries[kind] ? &prices->entries[kind]->terms : &none))
            return false;
    }
    return true;
}

struct price_step book_price_step(const struct price_book *book)
{
    struct prices prices = book_prices(book);
    const struct price_entry *offer = prices.entries[ENTRY_OFFER];
    struct price_step step = {
        .at = book->at,
        .price = prices.current,
        .is_offer = offer,
        .is_markdown = offer && offer->terms.is_markdown,
        .regular = prices.regular,
        .card_price = amount_of(prices.entries[ENTRY_CARD_PRICE]),
    };
    for (size_t i = 0; i < book->mistake_count; i++)
        step.is_mistake |= book->mistakes[i].at == book->at && is_row_of(&book->mistakes[i], book, &prices);
    return step;
}

int64_t book_next_event(const struct price_book *book)
{
    int64_t next = 0;
    for (size_t i = 0; i < book->count; i++) {
        const struct price_entry *entry = &book->entries[i];
        int64_t at = entry->has_started ? entry->ends : entry_from(entry);
        if (at != 0 && (next == 0 || at < next))
            next = at;
    }
    return next;
}

/* By start, and then by which was stated first. */
static bool comes_before(const struct price_entry *a, const struct price_entry *b)
{
    int64_t a_from = a->continues ? a->continues_from : entry_from(a);
    int64_t b_from = b->continues ? b->continues_from : entry_from(b);
    if (a_from != b_from)
        return a_from < b_from;
    /* Numbers follow the order of arrival, in which a chain's entry can be late. */
    if (!a->continues && !b->continues && a->stated_at != b->stated_at)
        return a->stated_at < b->stated_at;
    return (a->continues ? a->continues : a->number) < (b->continues ? b->continues : b->number);
}

void book_add(struct price_book *book, const struct price_entry *entry)
{
    if (book->count == book->capacity) {
        /* Entries are large and most books have one or two, so xgrow() would ask for too much. */
        struct price_entry *old = book->capacity > 0 ? book->entries : NULL;
        book->capacity = 2 * book->capacity + 2;
        book->entries = xrealloc(old, book->capacity * sizeof *book->entries);
    }
    size_t index = book->count++;
    for (; index > 0 && comes_before(entry, &book->entries[index - 1]); index--)
        book->entries[index] = book->entries[index - 1];
    book->entries[index] = *entry;
    book->entries[index].has_started = book->entries[index].is_starting = false;
}

void book_remove(struct price_book *book, const struct price_entry *entry)
{
    size_t index = (size_t)(entry - book->entries);
    book->count--;
    memmove(&book->entries[index], &book->entries[index + 1], (book->count - index) * sizeof *entry);
}

/* The regular price that a scope's offers are reductions of. The chain's never depends on the store's, so
 * that every store makes the same of the chain's entries. */
static int64_t regular_for(const struct price_book *book, enum price_scope scope)
{
    const struct price_entry *own = book_running(book, ENTRY_PRICE, scope);
    return amount_of(own ? own : book_running(book, ENTRY_PRICE, SCOPE_CHAIN));
}

/* Whether `running` only steps aside for `starting`, and returns afterwards. */
static bool is_interrupted(const struct price_book *book, const struct price_entry *running,
                           const struct price_entry *starting)
{
    if (starting->terms.is_markdown && !running->terms.is_markdown)
        return true;
    if (starting->ends == 0)
        return false;
    if (starting->kind == ENTRY_PRICE)
        return running->ends == 0;
    if (starting->continues)
        return true;
    if (!was_scheduled(starting) && starting->promotion == 0)
        return false;
    if (running->ends != 0)
        return running->ends > starting->ends;
    return starting->kind != ENTRY_OFFER || regular_for(book, running->scope) == NO_AMOUNT;
}

/* Starts the entry at `index`, and removes those that it replaces. Returns its new index. */
static size_t start(struct price_book *book, size_t index)
{
    const struct price_entry starting = book->entries[index];
    book->entries[index].has_started = book->entries[index].is_starting = true;
    for (size_t i = index; !starting.hides_chain && i-- > 0;) {
        const struct price_entry *running = &book->entries[i];
        if (!is_running(running, starting.kind, starting.scope))
            continue;
        /* An entry with no end can replace all earlier ones. One with an end can replace only the latest, and
         * the offer beneath that if it is a markdown. */
        bool affects_earlier =
            starting.ends == 0 || (running->terms.is_markdown && !starting.terms.is_markdown);
        if (!is_interrupted(book, running, &starting)) {
            book_remove(book, running);
            index--;
        }
        if (!affects_earlier)
            break;
    }
    return index;
}

static void start_due_entries(struct price_book *book, bool regular_prices)
{
    for (size_t i = 0; i < book->count; i++) {
        const struct price_entry *entry = &book->entries[i];
        if (!entry->has_started && entry_from(entry) <= book->at &&
            (entry->kind == ENTRY_PRICE) == regular_prices)
            i = start(book, i);
    }
}

/* A new regular price ends the offers that are not below it, and those that stood in for a regular price. */
static void end_offers_against_regular_price(struct price_book *book, enum price_scope scope)
{
    int64_t before = book->regular[scope];
    int64_t regular = book->regular[scope] = regular_for(book, scope);
    if (regular == before || regular == NO_AMOUNT)
        return;
    bool is_first = before == NO_AMOUNT && book_running(book, ENTRY_PRICE, scope);
    for (size_t i = book->count; i-- > 0;) {
        const struct price_entry *offer = &book->entries[i];
        if (is_running(offer, ENTRY_OFFER, scope) &&
            (offer->terms.amount >= regular || (is_first && !offer->terms.is_markdown)))
            book_remove(book, offer);
    }
}

static void adopt_reference_prices(struct price_book *book, const struct price_entry *entry)
{
    int64_t *prior_price = &book->lows.present.own_prior_price;
    if (entry->replaces_own && !was_scheduled(entry)) {
        book->own_unit_price = entry->own.unit;
        *prior_price = entry->own.prior_price;
        return;
    }
    if (entry->own.unit.amount == NO_AMOUNT && entry->own.prior_price == NO_AMOUNT)
        return;
    struct prices prices = book_prices(book);
    if (entry->scope != prices.scope)
        return;
    if (entry->own.unit.amount != NO_AMOUNT)
        book->own_unit_price = entry->own.unit;
    if (entry->own.prior_price != NO_AMOUNT && entry->terms.amount == prices.current)
        *prior_price = entry->own.prior_price;
}

/* An entry that hides is needed while there is something for it to hide, and no later one does that. */
static bool is_spent(const struct price_book *book, const struct price_entry *entry)
{
    if (!entry->hides_chain)
        return entry->kind == ENTRY_REFERENCE;
    bool hides_some = false;
    for (const struct price_entry *other = book->entries; other < entry; other++)
        hides_some |= is_running(other, entry->kind, SCOPE_CHAIN) && covers(entry, other);
    return !hides_some || is_covered_later(book, entry);
}

void book_settle(struct price_book *book)
{
    for (size_t i = book->count; i-- > 0;)
        if (book->entries[i].ends != 0 && book->entries[i].ends <= book->at)
            book_remove(book, &book->entries[i]);
    /* In this order, an offer that comes with a regular price is not ended by it. */
    start_due_entries(book, true);
    end_offers_against_regular_price(book, SCOPE_STORE);
    end_offers_against_regular_price(book, SCOPE_CHAIN);
    start_due_entries(book, false);

    struct price_step step = book_price_step(book);
    lows_step(&book->lows, &step);
    for (size_t i = 0; i < book->count; i++) {
        if (book->entries[i].is_starting)
            adopt_reference_prices(book, &book->entries[i]);
        book->entries[i].is_starting = false;
    }
    for (size_t i = book->count; i-- > 0;)
        if (is_spent(book, &book->entries[i]))
            book_remove(book, &book->entries[i]);
}

void book_advance_steps(struct price_book *book, int64_t until, book_visitor visit, void *context)
{
    for (int64_t next; (next = book_next_event(book)) != 0 && next <= until;) {
        if (next > book->at)
            book->at = next;
        book_settle(book);
        if (visit)
            visit(context, book);
    }
    if (until > book->at)
        book->at = until;
}

void book_advance(struct price_book *book, int64_t until)
{
    book_advance_steps(book, until, NULL, NULL);
}

void book_resume(struct price_book *book)
{
    for (size_t i = 0; i < book->count; i++)
        book->entries[i].has_started = entry_from(&book->entries[i]) <= book->at;
    book->regular[SCOPE_STORE] = regular_for(book, SCOPE_STORE);
    book->regular[SCOPE_CHAIN] = regular_for(book, SCOPE_CHAIN);
}

static void convert_own_unit_price(struct own_unit_price *unit, int from, int to)
{
    if (!money_convert_down(&unit->amount, from, to) || !money_convert_down(&unit->price, from, to))
        *unit = no_reference_prices.unit;
}

bool entry_convert(struct price_entry *entry, int decimals)
{
    int from = entry->decimals;
    entry->decimals = decimals;
    convert_own_unit_price(&entry->own.unit, from, decimals);
    if (!money_convert_down(&entry->own.prior_price, from, decimals))
        entry->own.prior_price = NO_AMOUNT;
    return money_convert_down(&entry->terms.amount, from, decimals);
}

bool book_convert(struct price_book *book, int decimals)
{
    bool is_exact = true;
    if (decimals == book->decimals)
        return true;
    for (size_t i = 0; i < book->count; i++)
        is_exact &= entry_convert(&book->entries[i], decimals);
    money_convert_down(&book->regular[SCOPE_STORE], book->decimals, decimals);
    money_convert_down(&book->regular[SCOPE_CHAIN], book->decimals, decimals);
    convert_own_unit_price(&book->own_unit_price, book->decimals, decimals);
    lows_convert(&book->lows, book->decimals, decimals);
    book->decimals = decimals;
    return is_exact;
}
