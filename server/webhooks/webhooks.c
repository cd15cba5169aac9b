/* Each webhook that has calls waiting gets a thread for one batch of them, so a slow receiver delays no
 * other. */
#include "server/webhooks/webhooks.h"

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/base/map.h"
#include "server/base/metrics.h"
#include "server/storage/trusted_time.h"
#include "server/storage/webhooks.h"
#include "server/webhooks/sender.h"

#include <curl/curl.h>
#include <inttypes.h>
#include <string.h>

/* The pause after a failure doubles from a second up to this, so a receiver that is back is soon served. */
#define LONGEST_PAUSE MINUTE_MS
/* Long enough for a receiver that is down over a holiday. */
#define GIVE_UP_AFTER (7 * DAY_MS)

enum {
    EVENT_DELAY_MS = 20, /* Lets a burst of events share one read of the outbox. */
};

const char *const webhook_event_types[] = {"update.done",      "tag.fault",        "offer.ended",
                                           "update.withdrawn", "attention.raised", NULL};

struct webhooks {
    uv_loop_t *loop;
    struct storage *storage;
    struct events *events;
    uv_timer_t timer;
    struct event_listener listener;
    struct map receivers; /* By the webhook's id. */
    bool stopping;

    uint64_t reads; /* How many reads of the outbox have begun. */
    bool is_reading;
    bool read_again; /* Another read was asked for during this one. */
    json_t *fetched; /* The read job's results, which the loop leaves alone until it is done. */
    int64_t fetched_count;
    int64_t waiting_count; /* For the metric. */
    uint64_t failures;
};

struct pause {
    int64_t length;  /* 0 after a success. */
    int64_t ends_at; /* On the steady clock. */
};

struct receiver {
    struct webhooks *webhooks;
    int64_t id;
    struct pause pause;
    struct pause retry_pause; /* For refused calls alone, so that they delay no others. */
    atomic_bool gives_up;     /* The webhook has been deleted, or the gateway is stopping. */
    /* Reads up to this number began before the last outcome was stored, and may list calls already made. */
    uint64_t last_stale_read;

    json_t *batch; /* Set from the thread's start until the outcome is stored. */
    uv_thread_t thread;
    uv_async_t finished;
    struct webhook_outcome outcome;
};

static void read_outbox(struct webhooks *webhooks);

static void send_batch(void *context)
{
    struct receiver *receiver = context;
    webhook_send(receiver->batch, &receiver->gives_up, &receiver->outcome);
    uv_async_send(&receiver->finished);
}

static bool store_outcome(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct receiver *receiver = context;
    const struct webhook_outcome *outcome = &receiver->outcome;
    const json_t *calls = json_object_get(receiver->batch, "calls");
    for (size_t i = 0; i < outcome->answered; i++) {
        int64_t call = json_integer_value(json_object_get(json_array_get(calls, i), "id"));
        if (outcome->is_refused[i])
            storage_call_refused(db, call);
        else
            storage_call_delivered(db, receiver->id, call, clock_now());
    }
    if (outcome->failure.kind && !receiver->gives_up)
        storage_call_failed(db, receiver->id, outcome->failure.message);
    storage_emit(db, "webhooks.changed", json_object());
    return true;
}

static struct pause *pause_for(struct receiver *receiver, const json_t *batch)
{
    return json_is_true(json_object_get(batch, "is_retry")) ? &receiver->retry_pause : &receiver->pause;
}

static void lengthen(struct pause *pause)
{
    pause->length = pause->length ? pause->length * 2 : SECOND_MS;
    pause->length = pause->length < LONGEST_PAUSE ? pause->length : LONGEST_PAUSE;
    pause->ends_at = clock_steady() + pause->length;
}

static void on_outcome_stored(void *context, const struct error *error)
{
    struct receiver *receiver = context;
    struct webhooks *webhooks = receiver->webhooks;
    const struct webhook_outcome *outcome = &receiver->outcome;
    struct pause *pause = pause_for(receiver, receiver->batch);
    json_decref(receiver->batch);
    receiver->batch = NULL;
    receiver->last_stale_read = webhooks->reads;
    if (receiver->gives_up)
        return;
    if (error || outcome->failure.kind) {
        webhooks->failures++;
        if (receiver->pause.length == 0 && receiver->retry_pause.length == 0)
            log_warn("webhook failed, and will be tried again", "webhook=%" PRId64 " cause=%s", receiver->id,
                     error ? error->message : outcome->failure.message);
    }
    bool must_pause = error || outcome->must_pause;
    if (!must_pause || (!error && outcome->answered > 0 && !outcome->is_refused[0]))
        pause->length = 0;
    if (must_pause)
        lengthen(pause);
    else if (outcome->failure.kind && receiver->retry_pause.length == 0)
        lengthen(&receiver->retry_pause);
    read_outbox(webhooks);
}

static void on_async_closed(uv_handle_t *handle)
{
    struct receiver *receiver = handle->data;
    storage_write(receiver->webhooks->storage, store_outcome, on_outcome_stored, receiver);
}

static void on_sent(uv_async_t *handle)
{
    struct receiver *receiver = handle->data;
    uv_thread_join(&receiver->thread);
    uv_close((uv_handle_t *)handle, on_async_closed);
}

static struct receiver *receiver_of(struct webhooks *webhooks, int64_t id)
{
    struct receiver *receiver = map_get(&webhooks->receivers, &id, sizeof id);
    if (!receiver) {
        receiver = xmalloc(sizeof *receiver);
        *receiver = (struct receiver){.webhooks = webhooks, .id = id, .finished.data = receiver};
        map_put(&webhooks->receivers, &id, sizeof id, receiver);
    }
    return receiver;
}

static void send_if_due(struct webhooks *webhooks, json_t *batch)
{
    struct receiver *receiver = receiver_of(webhooks, json_integer_value(json_object_get(batch, "id")));
    if (receiver->batch || receiver->gives_up || webhooks->reads <= receiver->last_stale_read ||
        clock_steady() < pause_for(receiver, batch)->ends_at)
        return;
    receiver->batch = json_incref(batch);
    uv_async_init(webhooks->loop, &receiver->finished, on_sent);
    if (uv_thread_create(&receiver->thread, send_batch, receiver) != 0)
        abort();
}

static bool fetch_waiting(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct webhooks *webhooks = context;
    webhooks->fetched = storage_waiting_calls(db, WEBHOOK_BATCH);
    webhooks->fetched_count = storage_count_waiting_calls(db);
    return true;
}

static void on_fetched(void *context, const struct error *error)
{
    struct webhooks *webhooks = context;
    for (size_t i = 0; !error && !webhooks->stopping && i < json_array_size(webhooks->fetched); i++)
        send_if_due(webhooks, json_array_get(webhooks->fetched, i));
    json_decref(webhooks->fetched);
    webhooks->fetched = NULL;
    webhooks->waiting_count = webhooks->fetched_count;
    webhooks->is_reading = false;
    if (webhooks->read_again)
        read_outbox(webhooks);
}

static void read_outbox(struct webhooks *webhooks)
{
    webhooks->read_again = webhooks->is_reading;
    if (webhooks->is_reading || webhooks->stopping)
        return;
    webhooks->is_reading = true;
    webhooks->reads++;
    storage_read(webhooks->storage, fetch_waiting, on_fetched, webhooks);
}

void webhooks_retry(struct webhooks *webhooks, int64_t id)
{
    struct receiver *receiver = map_get(&webhooks->receivers, &id, sizeof id);
    if (receiver)
        receiver->pause = receiver->retry_pause = (struct pause){0};
    read_outbox(webhooks);
}

void webhooks_forget(struct webhooks *webhooks, int64_t id)
{
    receiver_of(webhooks, id)->gives_up = true;
}

static void on_tick(uv_timer_t *timer)
{
    read_outbox(timer->data);
}

/* An event that webhooks can ask for may have put calls in the outbox, so it is read before the next tick. */
static void on_event(void *context, const char *type, const json_t *data)
{
    (void)data;
    struct webhooks *webhooks = context;
    for (const char *const *wanted = webhook_event_types; *wanted; wanted++) {
        if (strcmp(type, *wanted) == 0 && uv_timer_get_due_in(&webhooks->timer) > EVENT_DELAY_MS)
            uv_timer_start(&webhooks->timer, on_tick, EVENT_DELAY_MS, SECOND_MS);
    }
}

struct webhooks *webhooks_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                struct error *error)
{
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        error_set(error, ERROR_INTERNAL, "cannot start libcurl");
        return NULL;
    }
    struct webhooks *webhooks = xmalloc(sizeof *webhooks);
    *webhooks = (struct webhooks){loop, storage, events, .timer.data = webhooks};
    webhooks->listener = (struct event_listener){on_event, .context = webhooks};
    events_subscribe(events, &webhooks->listener);
    uv_timer_init(loop, &webhooks->timer);
    uv_timer_start(&webhooks->timer, on_tick, 1, SECOND_MS);
    return webhooks;
}

void webhooks_stop(struct webhooks *webhooks)
{
    webhooks->stopping = true;
    size_t cursor = 0;
    for (struct receiver *receiver; (receiver = map_next(&webhooks->receivers, &cursor));)
        receiver->gives_up = true;
    events_unsubscribe(webhooks->events, &webhooks->listener);
    uv_close((uv_handle_t *)&webhooks->timer, NULL);
}

void webhooks_destroy(struct webhooks *webhooks)
{
    map_free(&webhooks->receivers, free);
    free(webhooks);
    curl_global_cleanup();
}

void webhooks_metrics(const struct webhooks *webhooks, struct buffer *out)
{
    metrics_gauge(out, "webhook_calls_waiting", "Calls in the outbox.", (double)webhooks->waiting_count);
    metrics_counter(out, "webhook_failures_total", "Failed attempts at a call.", (double)webhooks->failures);
}

bool webhooks_prune(struct db *db)
{
    int64_t dropped = storage_prune_calls(db, storage_trusted_time(db) - GIVE_UP_AFTER);
    if (dropped)
        log_warn("gave up webhook calls that have failed for a week", "calls=%" PRId64, dropped);
    return dropped;
}
