#include "server/catalog/book/statement.h"

#include <string.h>

#include "server/base/alloc.h"

void statement_begin(struct statement *statement, struct price_book *book)
{
    *statement = (struct statement){.book = book, .number = book->next_number++};
}

void statement_free(struct statement *statement)
{
    free(statement->added.items);
    free(statement->ended.items);
    *statement = (struct statement){0};
}

bool statement_is_empty(const struct statement *statement)
{
    return statement->added.count == 0 && statement->ended.count == 0 && !statement->forgets_unit_prices;
}

/* A statement has few entries, so the list grows by one at a time. */
static struct price_entry *append(struct entry_list *list, const struct price_entry *entry)
{
    list->items = xrealloc(list->items, (list->count + 1) * sizeof *entry);
    list->items[list->count] = *entry;
    return &list->items[list->count++];
}

static struct price_entry *list_as_added(struct statement *statement, const struct price_entry *entry)
{
    struct price_entry *added = append(&statement->added, entry);
    added->number = statement->book->next_number++;
    added->statement = statement->number;
    added->stated_at = statement->book->at;
    added->decimals = statement->book->decimals;
    return added;
}

int64_t statement_add(struct statement *statement, const struct price_entry *entry)
{
    const struct price_entry *added = list_as_added(statement, entry);
    book_add(statement->book, added);
    return added->number;
}

void statement_end(struct statement *statement, const struct price_entry *entry)
{
    append(&statement->ended, entry);
    book_remove(statement->book, entry);
}

static void forget(struct statement *statement, struct own_unit_price *unit)
{
    statement->forgets_unit_prices |= unit->amount != NO_AMOUNT;
    *unit = no_reference_prices.unit;
}

void statement_forget_unit_prices(struct statement *statement)
{
    struct price_book *book = statement->book;
    forget(statement, &book->own_unit_price);
    for (size_t i = 0; i < book->count; i++)
        forget(statement, &book->entries[i].own.unit);
}

struct reference_prices book_reference_prices(const struct price_book *book)
{
    return (struct reference_prices){book->own_unit_price, book->lows.present.own_prior_price};
}

bool reference_prices_equal(const struct reference_prices *a, const struct reference_prices *b)
{
    return a->prior_price == b->prior_price && a->unit.amount == b->unit.amount &&
           (a->unit.amount == NO_AMOUNT ||
            (a->unit.price == b->unit.price && strcmp(a->unit.per, b->unit.per) == 0));
}

void statement_set_reference_prices(struct statement *statement, const struct reference_prices *own)
{
    struct price_book *book = statement->book;
    struct reference_prices old = book_reference_prices(book);
    if (reference_prices_equal(&old, own))
        return;
    /* They mostly come with a price, whose entry can carry them and so save a row. */
    struct price_entry *carrier = NULL;
    for (size_t i = 0; i < statement->added.count; i++) {
        struct price_entry *added = &statement->added.items[i];
        if (added->kind <= ENTRY_OFFER && !added->hides_chain && entry_from(added) == book->at)
            carrier = added;
    }
    if (!carrier)
        carrier = list_as_added(statement,
                                &(struct price_entry){.kind = ENTRY_REFERENCE, .terms.amount = NO_AMOUNT});
    carrier->own = *own;
    carrier->replaces_own = true;
    book->own_unit_price = own->unit;
    book->lows.present.own_prior_price = own->prior_price;
}
