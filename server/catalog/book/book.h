/* A product's price book: the rules that turn its dated entries into a price. docs/pricing.md states them for
 * users.
 *
 * The book is at one instant, and holds only the entries that can still matter: those running, interrupted or
 * scheduled. It follows from the stored entries and that instant alone. That an entry has replaced another is
 * never stored, but worked out here when it starts; only a write's own endings are (statement.h).
 *
 * No database and no clock, so any thread may use its own book. A pointer to an entry lasts until the book is
 * next changed. */
#pragma once

#include "server/catalog/book/lows.h"
#include "server/storage/price_history.h"

/* A row of the history that was marked as a mistake. The prices that began with it stay out of the lows. */
struct mistake {
    int64_t at;
    struct history_prices prices; /* Rows of one instant with the same prices count as one. */
    int decimals;
};

/* Start with book_init(), and release with book_free(). */
struct price_book {
    int64_t at;
    int64_t next_number;
    int decimals;
    struct price_entry *entries; /* In the order of their starts. Within a scope, the last wins. */
    size_t count;
    size_t capacity;
    int64_t regular[2]; /* By scope: the regular price that its offers were last held against. */
    struct own_unit_price own_unit_price;
    struct lows lows;

    /* Borrowed while the past is replayed, and else none. */
    const struct mistake *mistakes;
    size_t mistake_count;
};

extern const struct reference_prices no_reference_prices;

void book_init(struct price_book *book, int decimals);
void book_copy(struct price_book *copy, const struct price_book *book);
void book_free(struct price_book *book);

/* Reading. */

/* When the entry starts, which is never before it was stated. */
int64_t entry_from(const struct price_entry *entry);

bool terms_equal(const struct price_terms *a, const struct price_terms *b);

/* What is in force. An entry is NULL where there is none. */
struct prices {
    int64_t regular;
    int64_t offer;
    int64_t current;        /* The offer, else the regular price, else NO_AMOUNT. */
    enum price_scope scope; /* Of the current price. */
    const struct price_entry *entries[ENTRY_MULTI_BUY + 1]; /* By kind. */
};

struct prices book_prices(const struct price_book *book);
struct price_step book_price_step(const struct price_book *book);

/* NULL if the entry is over. */
const struct price_entry *book_find(const struct price_book *book, int64_t number);

/* The scope's latest entry of a kind that has started, whether or not something hides it; or NULL. */
const struct price_entry *book_running(const struct price_book *book, enum entry_kind kind,
                                       enum price_scope scope);

/* Whether a new entry with `hides_chain` would end one of the chain's that the store has not ended yet. One
 * that is marked as a markdown ends only markdowns. */
bool book_would_hide(const struct price_book *book, const struct price_entry *hiding);

/* Whether the chain has a price, and the store has put its own in that place or has ended the chain's offer.
 */
bool book_is_overridden(const struct price_book *book);

/* The offer that the API lists in a product's `sale_price`: the one in force, or else one that runs but is
 * not below the regular price, or else the next scheduled one; or NULL. */
const struct price_entry *book_listed_offer(const struct price_book *book);

/* The first later instant at which an entry starts or ends; 0 if none will. */
int64_t book_next_event(const struct price_book *book);

/* Changing. */

/* Applies all that starts or ends up to and including `until`. An instant in the past changes nothing. */
void book_advance(struct price_book *book, int64_t until);

/* The same, and shows `visit` the book after each instant at which something started or ended. */
typedef void (*book_visitor)(void *context, const struct price_book *book);
void book_advance_steps(struct price_book *book, int64_t until, book_visitor visit, void *context);

/* A write adds and removes entries at the book's instant, and then calls book_settle() once. That starts the
 * entries that are due, so nothing between the calls counts as a price. */
void book_add(struct price_book *book, const struct price_entry *entry);
void book_remove(struct price_book *book, const struct price_entry *entry);
void book_settle(struct price_book *book);

/* For a book whose entries were added from a checkpoint or a cache. Those that are due count as started, and
 * replace nothing. */
void book_resume(struct price_book *book);

/* Writes the amounts with another number of decimals. False if a price had to be rounded. */
bool book_convert(struct price_book *book, int decimals);
bool entry_convert(struct price_entry *entry, int decimals);
