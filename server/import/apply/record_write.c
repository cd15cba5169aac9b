#include "server/import/apply/record_write.h"

/* Copies of the entries in force once the record's change is made. A number of 0 stands for none. */
struct running_entries {
    enum price_scope scope;
    struct price_entry card_price, multi_buy;
};

static struct price_entry copy_running(const struct price_book *book, enum entry_kind kind,
                                       enum price_scope scope)
{
    const struct price_entry *entry =
        scope == SCOPE_CHAIN ? book_running(book, kind, scope) : book_prices(book).entries[kind];
    return entry ? *entry : (struct price_entry){0};
}

static void find_running(void *context, const struct product *product, struct price_book *book)
{
    (void)product;
    struct running_entries *running = context;
    running->card_price = copy_running(book, ENTRY_CARD_PRICE, running->scope);
    running->multi_buy = copy_running(book, ENTRY_MULTI_BUY, running->scope);
}

static bool is_over(const struct stated_end *end, int64_t now)
{
    return end->at != 0 && end->at <= now;
}

static bool write_end(struct catalog_write *write, const struct product_change *change,
                      const struct price_entry *running, const struct stated_end *end,
                      struct write_outcome *outcome, struct error *error)
{
    if (!end->is_given || is_over(end, write->stated_at) || running->number == 0 || running->ends == end->at)
        return true;
    if (outcome->result == WRITE_UNCHANGED)
        outcome->result = WRITE_UPDATED;
    if (write->dry_run)
        return true;

    struct product_change entry;
    product_change_init(&entry, CHANGE_PRICE_ENTRY, change->sku);
    entry.starts = running->starts;
    entry.ends = end->at;
    if (running->kind == ENTRY_CARD_PRICE) {
        entry.given = GIVEN_DATES | GIVEN_CARD_PRICE | GIVEN_CONDITION;
        entry.card_price = change->card_price;
        entry.condition = change->given & GIVEN_CONDITION ? change->condition : running->terms.condition;
    } else {
        entry.given = GIVEN_DATES | GIVEN_MULTI_BUY;
        entry.multi_buy = change->multi_buy;
    }
    struct write_outcome unused;
    return catalog_write_change(write, &entry, &unused, error);
}

bool record_write(struct catalog_write *write, const struct price_record *record,
                  struct write_outcome *outcome, struct error *error)
{
    if (!record->card_price_end.is_given && !record->multi_buy_end.is_given)
        return catalog_write_change(write, &record->change, outcome, error);

    struct product_change change = record->change;
    if (is_over(&record->card_price_end, write->stated_at)) {
        change.card_price = NO_AMOUNT;
        change.condition = "";
    }
    if (is_over(&record->multi_buy_end, write->stated_at))
        change.multi_buy = multi_buy_of(NULL);
    struct running_entries running = {.scope = write->scope};
    return catalog_write_and_inspect(write, &change, outcome, find_running, &running, error) &&
           write_end(write, &change, &running.card_price, &record->card_price_end, outcome, error) &&
           write_end(write, &change, &running.multi_buy, &record->multi_buy_end, outcome, error);
}
