#include "server/catalog/book/replay.h"

#include "server/base/alloc.h"
#include "server/catalog/money.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"

/* An entry being added, or being cut short or withdrawn. */
struct event {
    int64_t at;
    int64_t statement;
    bool ends;
    const struct price_entry *entry;
};

struct replay {
    struct db *db;
    const char *sku;
    struct price_book *book;
    struct replay_visitor visitor; /* May be all NULL. */
    struct price_entry *entries;
    size_t entry_count;
    struct mistake *mistakes;
    size_t mistake_count;
    size_t mistake_capacity;
};

static void add_mistake(void *context, const struct history_entry *row)
{
    struct replay *replay = context;
    replay->mistakes = xgrow(replay->mistakes, &replay->mistake_capacity, replay->mistake_count + 1,
                             sizeof *replay->mistakes);
    replay->mistakes[replay->mistake_count++] =
        (struct mistake){row->at, row->prices, money_currency_decimals(row->currency)};
}

/* The lows up to a checkpoint, taken from the history in place of the entries that are gone. */
struct history_replay {
    const struct price_checkpoint *checkpoint;
    struct lows *lows;
    int64_t replaced; /* When the row before ended; 0 before the first. */
};

static void step_to_history_row(void *context, const struct history_entry *row)
{
    struct history_replay *replay = context;
    const struct price_checkpoint *checkpoint = replay->checkpoint;
    if (row->at > checkpoint->at)
        return;
    /* The checkpoint alone still knows of the prices before the history's first row. */
    for (int kind = 0; replay->replaced == 0 && kind < LOW_KINDS; kind++) {
        struct past_prices *past = &replay->lows->past[kind];
        for (size_t i = 0; i < checkpoint->past[kind].count; i++)
            if (checkpoint->past[kind].items[i].until <= row->at &&
                checkpoint->past[kind].items[i].amount > 0)
                past->items[past->count++] = checkpoint->past[kind].items[i];
    }
    if (replay->replaced != 0 && replay->replaced < row->at) /* The product was deleted in between. */
        lows_step(replay->lows,
                  &(struct price_step){.at = replay->replaced, .price = NO_AMOUNT, .card_price = NO_AMOUNT});
    replay->replaced = row->replaced;

    struct price_step step = {
        .at = row->at,
        .price = history_current_price(&row->prices),
        .is_offer = row->prices.sale_price != NO_AMOUNT,
        .is_markdown = row->prices.is_markdown,
        .regular = row->prices.price,
        .card_price = row->prices.card_price,
        .is_mistake = row->mistake_by,
    };
    int decimals = money_currency_decimals(row->currency);
    money_convert_down(&step.price, decimals, checkpoint->decimals);
    money_convert_down(&step.regular, decimals, checkpoint->decimals);
    money_convert_down(&step.card_price, decimals, checkpoint->decimals);
    lows_step(replay->lows, &step);
}

static void restore_lows(const struct replay *replay, const struct price_checkpoint *checkpoint)
{
    struct lows *lows = &replay->book->lows;
    struct price_step step = book_price_step(replay->book);
    bool needs_history = checkpoint->is_incomplete;
    for (size_t i = 0; i < replay->mistake_count; i++)
        needs_history |= replay->mistakes[i].at <= checkpoint->at;
    if (!needs_history) {
        lows_restore(lows, checkpoint, &step);
        return;
    }
    storage_whole_history(replay->db, replay->sku, step_to_history_row,
                          &(struct history_replay){checkpoint, lows, 0});
    lows_step(lows, &step);
    lows->present.own_prior_price = checkpoint->own.prior_price;
}

/* Entries with lower numbers than the checkpoint's, and stated by then, are part of it. */
static bool is_in_checkpoint(const struct price_entry *entry, const struct price_checkpoint *checkpoint)
{
    return entry->number < checkpoint->next_number && entry->stated_at <= checkpoint->at;
}

static void restore(const struct replay *replay, const struct price_checkpoint *checkpoint)
{
    struct price_book *book = replay->book;
    book->at = checkpoint->at;
    book->decimals = checkpoint->decimals;
    book->next_number = checkpoint->next_number;
    book->own_unit_price = checkpoint->own.unit;
    for (struct price_entry *entry = replay->entries; entry < replay->entries + replay->entry_count;
         entry++) {
        if (!is_in_checkpoint(entry, checkpoint))
            continue;
        entry_convert(entry, book->decimals);
        book_add(book, entry);
    }
    book_resume(book);
    restore_lows(replay, checkpoint);
}

static int order(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

static int compare_events(const void *first, const void *second)
{
    const struct event *a = first;
    const struct event *b = second;
    if (a->at != b->at)
        return order(a->at, b->at);
    if (a->statement != b->statement)
        return order(a->statement, b->statement);
    return a->ends != b->ends ? order(a->ends, b->ends) : order(a->entry->number, b->entry->number);
}

static void apply(struct price_book *book, const struct event *event)
{
    int64_t number = event->ends ? event->statement : event->entry->number;
    if (number >= book->next_number)
        book->next_number = number + 1;
    if (!event->ends) {
        book_convert(book, event->entry->decimals);
        book_add(book, event->entry);
        return;
    }
    const struct price_entry *entry = book_find(book, event->entry->number);
    if (entry)
        book_remove(book, entry);
}

static void make_statements(const struct replay *replay, const struct price_checkpoint *checkpoint,
                            int64_t until)
{
    struct event *events = xcalloc(2 * replay->entry_count + 1, sizeof *events);
    size_t count = 0;
    for (size_t i = 0; i < replay->entry_count; i++) {
        const struct price_entry *entry = &replay->entries[i];
        if (!is_in_checkpoint(entry, checkpoint))
            events[count++] = (struct event){entry->stated_at, entry->statement, false, entry};
        if (entry->ended_by != 0 && entry->ended_at <= until)
            events[count++] = (struct event){entry->ended_at, entry->ended_by, true, entry};
    }
    qsort(events, count, sizeof *events, compare_events);
    for (size_t i = 0; i < count;) {
        const struct event *first = &events[i];
        book_advance_steps(replay->book, first->at, replay->visitor.after_schedule, replay->visitor.context);
        for (; i < count && events[i].at == first->at && events[i].statement == first->statement; i++)
            apply(replay->book, &events[i]);
        book_settle(replay->book);
        if (replay->visitor.after_statement)
            replay->visitor.after_statement(replay->visitor.context, replay->book,
                                            first->ends ? NULL : first->entry);
    }
    free(events);
}

/* Leaves the entries and mistakes in `replay`, for finish() to release. */
static void run(struct replay *replay, int64_t until)
{
    struct price_book *book = replay->book;
    struct price_checkpoint checkpoint = {0};
    book_init(book, 0);
    bool has_checkpoint = storage_price_checkpoint(replay->db, replay->sku, &checkpoint);
    if (until < checkpoint.at)
        until = checkpoint.at;
    replay->entry_count = storage_price_entries(replay->db, replay->sku, until, &replay->entries);
    storage_mistakes(replay->db, replay->sku, add_mistake, replay);
    book->mistakes = replay->mistakes;
    book->mistake_count = replay->mistake_count;
    if (has_checkpoint)
        restore(replay, &checkpoint);
    make_statements(replay, &checkpoint, until);
    /* A scheduled price may be a mistake too, and later steps would not know. */
    for (size_t i = 0; i < replay->mistake_count; i++)
        if (replay->mistakes[i].at <= until)
            book_advance_steps(book, replay->mistakes[i].at, replay->visitor.after_schedule,
                               replay->visitor.context);
}

static void finish(struct replay *replay)
{
    replay->book->mistakes = NULL;
    replay->book->mistake_count = 0;
    free(replay->entries);
    free(replay->mistakes);
}

void book_replay(struct db *db, const char *sku, int64_t until, struct price_book *book)
{
    struct replay replay = {.db = db, .sku = sku, .book = book};
    run(&replay, until);
    finish(&replay);
}

void book_replay_steps(struct db *db, const char *sku, struct price_book *book,
                       const struct replay_visitor *visitor)
{
    struct replay replay = {db, sku, book, .visitor = *visitor};
    run(&replay, INT64_MAX);
    finish(&replay);
}

static void save_checkpoint(const struct replay *replay)
{
    const struct price_book *book = replay->book;
    struct price_checkpoint checkpoint = {.at = book->at,
                                          .next_number = book->next_number,
                                          .decimals = book->decimals,
                                          .own.unit = book->own_unit_price};
    lows_save(&book->lows, &checkpoint);
    storage_set_price_checkpoint(replay->db, replay->sku, &checkpoint);
    for (size_t i = 0; i < replay->entry_count; i++)
        if (!book_find(book, replay->entries[i].number))
            storage_delete_price_entry(replay->db, replay->sku, replay->entries[i].number);
}

/* Finds the last instant after which a checkpoint could hold the lows. During a markdown it cannot. */
struct checkpoint_search {
    int64_t found; /* Before `at`; 0 for none. */
    int64_t at;
    bool fits; /* After the latest step at `at`. */
};

static void try_step(void *context, const struct price_book *book)
{
    struct checkpoint_search *search = context;
    if (book->at > search->at && search->fits)
        search->found = search->at;
    search->at = book->at;
    search->fits = lows_fit_checkpoint(&book->lows);
}

static void try_statement(void *search, const struct price_book *book, const struct price_entry *added)
{
    (void)added;
    try_step(search, book);
}

/* It is no later than the last statement up to `limit`. So a clock that runs ahead for a moment cannot make
 * pruning drop what is still scheduled. */
static int64_t checkpoint_instant(struct db *db, const char *sku, int64_t limit)
{
    struct price_book book;
    struct checkpoint_search search = {0};
    struct replay replay = {db, sku, &book, .visitor = {try_step, try_statement, &search}};
    run(&replay, limit);
    finish(&replay);
    book_free(&book);
    return search.fits ? search.at : search.found;
}

/* A row that is kept can still be marked as a mistake, so the checkpoint must come before it. */
struct checkpoint_limit {
    int64_t cutoff;
    int64_t at;
};

static void limit_by_row(void *context, const struct history_entry *row)
{
    struct checkpoint_limit *limit = context;
    if (row->replaced >= limit->cutoff && row->at <= limit->at)
        limit->at = row->at - 1;
}

void book_prune(struct db *db, const char *sku, int64_t cutoff)
{
    if (!storage_has_product(db, sku) && !storage_has_history_since(db, sku, cutoff)) {
        storage_delete_price_entries(db, sku);
        return;
    }
    struct checkpoint_limit limit = {cutoff, cutoff};
    storage_whole_history(db, sku, limit_by_row, &limit);
    int64_t at = checkpoint_instant(db, sku, limit.at);
    struct price_book book;
    struct replay replay = {.db = db, .sku = sku, .book = &book};
    run(&replay, at);
    book_advance(&book, at);
    if (book.at <= cutoff && replay.entry_count > 0 && lows_fit_checkpoint(&book.lows))
        save_checkpoint(&replay);
    finish(&replay);
    book_free(&book);
}
