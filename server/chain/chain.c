#include "server/chain/chain.h"

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/catalog/clock.h"
#include "server/chain/applier.h"
#include "server/chain/loop_call.h"
#include "server/chain/losses.h"
#include "server/chain/subjects.h"
#include "server/crypto/crypto.h"
#include "server/storage/chain_problems.h"
#include "server/storage/products.h"

#include <string.h>

/* The pause before reconnecting doubles from the first to the longest. */
#define FIRST_PAUSE_MS 500
#define LONGEST_PAUSE_MS 15000
#define CHECK_STATE_EVERY_MS 500 /* A changed state is reported at most this often. */
#define PROBLEMS_REPORTED 5      /* The latest only, to keep a report small. */

struct chain {
    const struct flags *flags;
    const char *store_id;
    uv_thread_t thread;
    struct loop_calls calls;

    /* Used only on the loop. */
    bool is_connected;
    char *trouble; /* Why it is not connected, or NULL. */
    char *stream;  /* That the positions are in. NULL until it has been reached. */
    uint64_t positions[FEED_COUNT];
    int64_t last_stored_at; /* The timestamp of the message at the greater position, or 0. */

    /* Used by the thread, and by the loop while the thread waits in loop_call_run(). */
    struct broker broker;
    struct feeds feeds;
    struct losses losses;
    struct applier applier;
    struct error error;
    json_t *state;
    int64_t clock; /* As in the state. */
};

/* On the loop. */

struct state_reading {
    const char *stream;
    json_t *state;
    int64_t *clock;
};

static bool read_stored_state(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct state_reading *reading = context;
    json_object_update_new(reading->state, storage_chain_problems(db, reading->stream, PROBLEMS_REPORTED));
    json_object_set_new(reading->state, "overridden", json_integer(storage_overridden_count(db)));
    *reading->clock = catalog_clock_now(db, clock_now());
    json_object_set_new(reading->state, "clock", instant_json(*reading->clock));
    return true;
}

static uint64_t last_sequence(const struct chain *chain)
{
    uint64_t shared = chain->positions[FEED_OF_CHAIN];
    uint64_t own = chain->positions[FEED_OF_STORE];
    return shared > own ? shared : own;
}

/* False if the database could not be read, so that the state lacks its refusals. */
static bool make_state(struct chain *chain, json_t **state, int64_t *clock, struct error *error)
{
    const struct chain_host *host = &chain->applier.host;
    *state = json_pack("{s:s, s:b, s:s?, s:s?, s:I, s:I, s:I, s:o, s:o}", "store", chain->store_id,
                       "connected", chain->is_connected, "trouble", chain->trouble, "stream", chain->stream,
                       "sequence", (json_int_t)last_sequence(chain), "chain_sequence",
                       (json_int_t)chain->positions[FEED_OF_CHAIN], "store_sequence",
                       (json_int_t)chain->positions[FEED_OF_STORE], "last_message_at",
                       instant_json(chain->last_stored_at), "labels", host->count_labels(host->context));
    return storage_read_now(chain->applier.storage, read_stored_state,
                            &(struct state_reading){chain->stream, *state, clock}, error);
}

json_t *chain_state(struct chain *chain)
{
    json_t *state;
    make_state(chain, &state, &(int64_t){0}, NULL);
    return state;
}

static void fetch_state(void *context)
{
    struct chain *chain = context;
    if (!make_state(chain, &chain->state, &chain->clock, &chain->error)) {
        json_decref(chain->state);
        chain->state = NULL;
    }
    loop_call_finish(&chain->calls);
}

static bool read_positions(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct chain *chain = context;
    const char *names[FEED_COUNT];
    for (size_t i = 0; i < FEED_COUNT; i++) {
        names[i] = chain->feeds.feeds[i].name;
        chain->positions[i] = chain->feeds.feeds[i].position = storage_chain_position(db, names[i]);
    }
    struct handled_message *last;
    chain->last_stored_at = storage_chain_messages(db, names, 1, &last) > 0 ? last->stored_at : 0;
    free(last);
    chain->applier.stated_at = storage_last_chain_statement(db);
    return true;
}

static void fetch_positions(struct chain *chain)
{
    free(chain->stream);
    chain->applier.stream = chain->stream = xstrdup(chain->feeds.stream);
    storage_read_now(chain->applier.storage, read_positions, chain, &chain->error);
    loop_call_finish(&chain->calls);
}

static bool write_losses(struct db *db, void *chain, struct error *error)
{
    return losses_write(db, &((struct chain *)chain)->losses, error);
}

static void on_losses_written(void *context, const struct error *error)
{
    struct chain *chain = context;
    if (error)
        chain->error = *error;
    chain->applier.host.prices_changed(chain->applier.host.context);
    fetch_positions(chain);
}

static void settle_positions(void *context)
{
    struct chain *chain = context;
    if (losses_need_writing(&chain->losses))
        storage_write(chain->applier.storage, write_losses, on_losses_written, chain);
    else
        fetch_positions(chain);
}

static void on_applied(struct applier *applier)
{
    struct chain *chain = CONTAINER_OF(applier, struct chain, applier);
    if (applier->is_handled && applier->message.sequence > last_sequence(chain))
        chain->last_stored_at = applier->message.stored_at;
    if (applier->is_handled)
        chain->positions[applier->message.feed - chain->feeds.feeds] = applier->message.sequence;
    loop_call_finish(&chain->calls);
}

static void apply(void *context)
{
    applier_run(&((struct chain *)context)->applier);
}

/* Logs only a change, since the connection may be down for days. */
static void record_connection(void *context)
{
    struct chain *chain = context;
    const char *trouble = chain->error.kind == ERROR_NONE ? NULL : chain->error.message;
    if (!trouble)
        log_info("following the chain", "store=%s", chain->store_id);
    else if (!chain->trouble || strcmp(trouble, chain->trouble) != 0)
        log_warn("not following the chain; will keep trying", "cause=%s", trouble);
    free(chain->trouble);
    chain->trouble = xstrdup(trouble);
    chain->is_connected = !trouble;
    loop_call_finish(&chain->calls);
}

/* On the thread. */

struct reports {
    json_t *last;
    int64_t checked_at;
    int64_t sent_at;
    int64_t sent_clock;
};

/* The clock differs each time, so only a jump of it is news. */
static bool is_news(const struct chain *chain, struct reports *reports, int64_t now)
{
    json_object_set(reports->last, "clock", json_object_get(chain->state, "clock"));
    int64_t jump = (chain->clock - reports->sent_clock) - (now - reports->sent_at);
    return !json_equal(chain->state, reports->last) || llabs(jump) > MINUTE_MS;
}

static bool report(struct chain *chain, struct reports *reports)
{
    int64_t now = clock_steady();
    if (reports->last && now - reports->checked_at < CHECK_STATE_EVERY_MS)
        return true;
    if (!loop_call_run(&chain->calls, fetch_state) || !chain->state)
        return false;
    bool is_due = !reports->last || is_news(chain, reports, now) || now - reports->sent_at >= REPORT_EVERY_MS;
    json_decref(reports->last);
    reports->last = chain->state;
    reports->checked_at = now;
    if (!is_due)
        return true;
    reports->sent_at = now;
    reports->sent_clock = chain->clock;
    char *subject = xasprintf(STATUS_PREFIX "%s", chain->store_id);
    bool sent = broker_publish(&chain->broker, subject, reports->last, NULL, NULL, NULL, &chain->error);
    free(subject);
    return sent;
}

static bool handle_next_message(struct chain *chain)
{
    struct applier *applier = &chain->applier;
    if (!feeds_next(&chain->feeds, &applier->message, &chain->error))
        return false;
    if (!applier->message.feed)
        return true;
    if (!loop_call_run(&chain->calls, apply))
        return false;
    if (applier->is_handled)
        feeds_acknowledge(&chain->feeds, &applier->message);
    else
        chain->error = applier->error;
    return applier->is_handled;
}

static bool attach(struct chain *chain)
{
    struct error *error = &chain->error;
    error->kind = ERROR_NONE;
    return broker_open(&chain->broker, chain->flags, chain->store_id, &chain->calls.stopping, error) &&
           feeds_open(&chain->feeds, &chain->broker, chain->store_id, error) &&
           losses_find(&chain->feeds, chain->applier.storage, &chain->losses, error) &&
           loop_call_run(&chain->calls, settle_positions) && error->kind == ERROR_NONE &&
           feeds_attach(&chain->feeds, error) && loop_call_run(&chain->calls, record_connection);
}

static void follow(void *context)
{
    struct chain *chain = context;
    uint32_t pause = FIRST_PAUSE_MS;
    uint32_t jitter;
    do {
        int64_t began = clock_steady();
        struct reports reports = {0};
        if (attach(chain))
            while (!chain->calls.stopping && handle_next_message(chain) && report(chain, &reports)) {
            }
        json_decref(reports.last);
        feeds_close(&chain->feeds);
        broker_close(&chain->broker);
        loop_call_run(&chain->calls, record_connection);

        /* Back off, unless the connection had lasted. Up to half of the pause is taken off at random, so that
         * a chain's stores do not all reconnect in the same second. */
        pause = clock_steady() - began > LONGEST_PAUSE_MS ? FIRST_PAUSE_MS : 2 * pause;
        pause = pause < LONGEST_PAUSE_MS ? pause : LONGEST_PAUSE_MS;
        crypto_random(&jitter, sizeof jitter);
    } while (loop_calls_sleep(&chain->calls, pause - jitter % (pause / 2)));
    nats_ReleaseThreadMemory();
}

struct chain *chain_start(uv_loop_t *loop, struct storage *storage, const struct flags *flags,
                          struct chain_host host, struct error *error)
{
    if (!subjects_check_store(flags_text(flags, "store"), error) || !broker_check_flags(flags, error))
        return NULL;
    struct chain *chain = xcalloc(1, sizeof *chain);
    chain->flags = flags;
    chain->store_id = flags_text(flags, "store");
    chain->applier = (struct applier){storage, host, .done = on_applied};
    loop_calls_start(&chain->calls, loop, chain);
    if (uv_thread_create(&chain->thread, follow, chain) != 0)
        abort();
    return chain;
}

void chain_stop(struct chain *chain)
{
    loop_calls_stop(&chain->calls);
}

void chain_destroy(struct chain *chain)
{
    uv_thread_join(&chain->thread);
    loop_calls_destroy(&chain->calls);
    free(chain->trouble);
    free(chain->stream);
    free(chain);
}
