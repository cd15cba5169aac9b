#include "server/chain/losses.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/catalog/take_back.h"
#include "server/chain/subjects.h"
#include "server/storage/chain_problems.h"

#include <inttypes.h>

/* What the database holds of this stream. */
struct record {
    const struct feeds *feeds;
    int64_t limit;
    struct handled_message *messages; /* The highest number first. */
    size_t count;
    bool has_later_messages; /* Some were handled after the first of those. */
    uint64_t positions[FEED_COUNT];
};

static bool read_record(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct record *record = context;
    const char *names[FEED_COUNT];
    for (size_t i = 0; i < FEED_COUNT; i++) {
        names[i] = record->feeds->feeds[i].name;
        record->positions[i] = storage_chain_position(db, names[i]);
    }
    free(record->messages);
    record->count = storage_chain_messages(db, names, record->limit, &record->messages);
    record->has_later_messages =
        record->count > 0 && storage_count_chain_messages(db, record->messages[0].id + 1) > 0;
    return true;
}

/* A message from before the stream's first was removed on purpose, by a limit or a purge, and is not lost. */
static bool has_aged_out(const struct feeds *feeds, uint64_t sequence)
{
    return sequence < feeds->first_sequence;
}

static bool check_message(struct feeds *feeds, const struct handled_message *message, bool *is_lost,
                          struct error *error)
{
    int64_t stored_at = message->stored_at;
    bool is_last = message->sequence == feeds->last_sequence && stored_at == feeds->last_stored_at;
    bool checked = is_last || has_aged_out(feeds, message->sequence) ||
                   feeds_look_up(feeds, &feeds->feeds[message->feed], message->sequence, &stored_at, error);
    *is_lost = stored_at != message->stored_at;
    return checked;
}

static bool check_position(struct feeds *feeds, const struct record *record, struct losses *losses,
                           struct error *error)
{
    struct handled_message *last = &losses->unrecorded;
    last->feed =
        record->positions[FEED_OF_STORE] > record->positions[FEED_OF_CHAIN] ? FEED_OF_STORE : FEED_OF_CHAIN;
    last->sequence = record->positions[last->feed];
    if (last->sequence == 0 || has_aged_out(feeds, last->sequence))
        return true;
    if (!feeds_look_up(feeds, &feeds->feeds[last->feed], last->sequence, &last->stored_at, error))
        return false;
    losses->found_unrecorded = last->stored_at != 0;
    losses->starts_over = last->stored_at == 0;
    losses->sequence = losses->starts_over ? last->sequence : 0;
    return true;
}

/* Halves the range between the last message, which is lost, and the first. */
static bool find_first_lost(struct feeds *feeds, const struct record *record, struct losses *losses,
                            struct error *error)
{
    size_t lost = 0;
    size_t kept = record->count;
    while (kept - lost > 1) {
        size_t middle = lost + (kept - lost) / 2;
        bool is_lost;
        if (!check_message(feeds, &record->messages[middle], &is_lost, error))
            return false;
        *(is_lost ? &lost : &kept) = middle;
    }
    losses->first_id = INT64_MAX;
    for (size_t i = 0; i <= lost; i++)
        if (record->messages[i].id < losses->first_id)
            losses->first_id = record->messages[i].id;
    losses->sequence = record->messages[lost].sequence;
    losses->starts_over = kept == record->count;
    return true;
}

static bool read_all(struct storage *storage, struct record *record, struct error *error)
{
    record->limit = INT64_MAX;
    return storage_read_now(storage, read_record, record, error);
}

/* The store has followed another stream meanwhile, and this one is back. */
static void find_messages_of_other_streams(const struct record *record, struct losses *losses)
{
    for (size_t i = 0; i < record->count; i++)
        if (record->messages[i].id >= losses->first_id)
            losses->first_id = record->messages[i].id + 1;
}

static bool find(struct feeds *feeds, struct storage *storage, struct record *record, struct losses *losses,
                 struct error *error)
{
    if (record->count == 0)
        return check_position(feeds, record, losses, error);
    bool is_lost;
    if (!check_message(feeds, &record->messages[0], &is_lost, error))
        return false;
    if (!is_lost && !record->has_later_messages)
        return true;
    if (!read_all(storage, record, error))
        return false;
    if (is_lost)
        return find_first_lost(feeds, record, losses, error);
    find_messages_of_other_streams(record, losses);
    return true;
}

bool losses_find(struct feeds *feeds, struct storage *storage, struct losses *losses, struct error *error)
{
    *losses = (struct losses){.feeds = feeds};
    struct record record = {feeds, .limit = 1};
    bool found = storage_read_now(storage, read_record, &record, error) &&
                 find(feeds, storage, &record, losses, error);
    free(record.messages);
    return found;
}

/* Returns how many products' prices that concerned. */
static size_t take_back(struct db *db, int64_t first_id)
{
    struct catalog_write write = {.db = db, .author = HEAD_OFFICE, .source = "chain"};
    catalog_write_begin(&write, "price", clock_now());
    json_t *updates = storage_chain_updates(db, first_id);
    size_t products = catalog_take_back(&write, updates);
    json_decref(updates);
    storage_rewind_refusals(db, first_id);
    storage_forget_chain_messages(db, first_id);
    return products;
}

static void report(struct db *db, const struct losses *losses, int64_t messages, size_t products)
{
    char *cause =
        xasprintf("NATS has lost %s%" PRId64 " message%s that this store had handled; the prices of %zu "
                  "product%s were taken back%s",
                  losses->starts_over ? "at least " : "", messages, messages == 1 ? "" : "s", products,
                  products == 1 ? "" : "s", losses->starts_over ? ", and the stream is read again" : "");
    log_warn("chain messages were lost", "sequence=%" PRIu64 " cause=%s", losses->sequence, cause);
    storage_add_chain_problem(
        db, &(struct chain_problem){losses->feeds->stream, losses->sequence, PRICES_STREAM, cause, messages},
        clock_now());
    free(cause);
}

bool losses_write(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct losses *losses = context;
    const struct feed *feeds = losses->feeds->feeds;
    if (losses->found_unrecorded) {
        storage_add_chain_message(db, feeds[losses->unrecorded.feed].name, &losses->unrecorded, NULL,
                                  clock_now());
        return true;
    }
    int64_t messages = losses->first_id ? storage_count_chain_messages(db, losses->first_id) : 1;
    if (messages > 0)
        report(db, losses, messages, losses->first_id ? take_back(db, losses->first_id) : 0);
    for (size_t i = 0; losses->starts_over && i < FEED_COUNT; i++)
        storage_set_chain_position(db, feeds[i].name, 0);
    return true;
}
