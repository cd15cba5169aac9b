#include "server/delivery/radio/access_points.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/radio/exchange.h"
#include "server/delivery/tag_advance.h"

#include <string.h>

#define HEARTBEAT_MS 500

struct access_point *access_points_find(const struct access_points *access_points, uint64_t id)
{
    struct access_point *access_point;
    LIST_FOREACH (access_point, &access_points->all, next) {
        if (access_point->id == id)
            return access_point;
    }
    return NULL;
}

static struct access_point *find_by_peer(const struct access_points *access_points, const struct peer *peer)
{
    struct access_point *access_point;
    LIST_FOREACH (access_point, &access_points->all, next) {
        if (access_point->scheduler.peer == peer)
            return access_point;
    }
    return NULL;
}

/* Cell and epoch are both drawn at random, so that tags can tell that their sessions are gone. */
static struct access_point *add(struct delivery *delivery, uint64_t id)
{
    struct access_points *access_points = &delivery->access_points;
    struct access_point *access_point = xcalloc(1, sizeof *access_point);
    if (LIST_EMPTY(&access_points->all))
        crypto_random(&access_points->next_cell, sizeof access_points->next_cell);
    access_point->id = id;
    access_point->cell.cell = access_points->next_cell++;
    crypto_random(&access_point->cell.epoch, sizeof access_point->cell.epoch);
    access_point->cell.cycle_log2 = (uint8_t)delivery->cycle_log2;
    scheduler_init(&access_point->scheduler);
    LIST_INSERT_HEAD(&access_points->all, access_point, next);
    return access_point;
}

struct last_seen {
    struct delivery *delivery;
    uint64_t id;
    int64_t time;
    const char *name; /* For one that may not be in the database yet. */
};

uint8_t access_points_choose_channel(struct db *db)
{
    static const uint8_t channels[] = AIR_DEFAULT_CHANNELS;
    return storage_quietest_channel(db, channels, COUNT_OF(channels));
}

static bool write_last_seen(struct db *db, void *context, struct error *error)
{
    const struct last_seen *last_seen = context;
    struct access_point_record record;
    (void)error;
    if (last_seen->name && !storage_access_point(db, last_seen->id, &record)) {
        record = (struct access_point_record){
            .id = last_seen->id, .name = last_seen->name, .channel = access_points_choose_channel(db)};
        storage_set_access_point(db, &record);
    }
    storage_set_access_point_seen(db, last_seen->id, last_seen->time);
    return true;
}

static void on_last_seen_written(void *context, const struct error *error)
{
    struct last_seen *last_seen = context;
    if (!error && last_seen->name)
        delivery_reload_access_points(last_seen->delivery);
    free(last_seen);
}

static void record_last_seen(struct delivery *delivery, uint64_t id, int64_t time, const char *name)
{
    struct last_seen last_seen = {delivery, id, time, name};
    storage_write(delivery->storage, write_last_seen, on_last_seen_written,
                  xmemdup(&last_seen, sizeof last_seen));
}

/* Tells the access point's tags that its jobs are gone, and whether it is there. */
static void set_peer(struct delivery *delivery, struct access_point *access_point, struct peer *peer)
{
    scheduler_connect(&access_point->scheduler, peer, access_point->hello.jobs, access_point->hello.blocks);
    access_point->has_slot = false;
    notifier_mark_access_points(&delivery->notifier);

    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));) {
        if (tag->access_point == access_point) {
            tag->is_cut_off = !peer;
            exchange_jobs_lost(delivery, tag);
        } else if (peer && !tag->access_point && tag->report.access_point == access_point->id) {
            tag->expected_at = delivery->now.steady;
            tag->is_silent = false;
        } else {
            continue;
        }
        tag_advance(delivery, tag);
    }
}

static void disconnect(struct delivery *delivery, struct access_point *access_point)
{
    log_info("access point offline", "access_point=%s", device_id_format(access_point->id).digits);
    set_peer(delivery, access_point, NULL);
    record_last_seen(delivery, access_point->id, access_point->seen_time, NULL);
}

static void send_heartbeat(const struct delivery *delivery, const struct access_point *access_point)
{
    size_t online = 0;
    const struct access_point *other;
    LIST_FOREACH (other, &delivery->access_points.all, next) {
        online += other == access_point || (other->scheduler.peer && !other->hello.is_wired_tag);
    }
    link_codec_add_heartbeat(peer_outbox(access_point->scheduler.peer),
                             (uint32_t)(delivery->notifier.joining / (online ? online : 1)));
}

static void configure(struct delivery *delivery, struct access_point *access_point, struct peer *peer)
{
    set_peer(delivery, access_point, peer);
    link_codec_add_configure(peer_outbox(peer), &access_point->cell);
    send_heartbeat(delivery, access_point);
}

static void handle_hello(struct delivery *delivery, struct peer *peer, const struct peer_hello *hello)
{
    struct access_point *access_point = access_points_find(&delivery->access_points, hello->id);
    struct access_point *before = find_by_peer(&delivery->access_points, peer);
    if (before && before != access_point)
        disconnect(delivery, before);
    /* It repeats its hello until it is answered, and by then it will be known. */
    if (!access_point) {
        if (peer_is_serial(peer))
            record_last_seen(delivery, hello->id, delivery->now.wall,
                             hello->is_wired_tag ? "Wired tag" : "Serial access point");
        return;
    }
    if (access_point->scheduler.peer != peer) {
        if (access_point->scheduler.peer)
            peer_close(access_point->scheduler.peer, "it has connected again");
        log_info("access point online", "access_point=%s address=%s channel=%d",
                 device_id_format(hello->id).digits, peer_address(peer), access_point->cell.channel);
        record_last_seen(delivery, hello->id, delivery->now.wall, NULL);
    }
    access_point->hello = *hello;
    access_point->seen_time = delivery->now.wall;
    configure(delivery, access_point, peer);
}

/* The link only ever delays a heartbeat, so the earliest of recent ones is the truest. */
static void handle_heartbeat(struct access_point *access_point, uint16_t slot, int64_t now)
{
    int64_t slots = (uint16_t)(slot - access_point->slot);
    int64_t foreseen = access_point->slot_at + slots * AIR_SLOT_US / 1000 + 2;
    bool is_delayed = access_point->has_slot && foreseen < now && now - foreseen < 2 * SECOND_MS;
    access_point->slot_at = is_delayed ? foreseen : now;
    access_point->slot = slot;
    access_point->has_slot = true;
}

static void on_message(void *context, struct peer *peer, const struct peer_message *message)
{
    struct delivery *delivery = context;
    delivery_read_clock(delivery);
    if (message->kind == PEER_HELLO) {
        handle_hello(delivery, peer, &message->hello);
        return;
    }
    struct access_point *access_point = find_by_peer(&delivery->access_points, peer);
    if (!access_point)
        return;
    access_point->seen_time = delivery->now.wall;
    if (message->kind == PEER_HEARTBEAT)
        handle_heartbeat(access_point, message->heartbeat.slot, delivery->now.steady);
    else if (message->kind == PEER_DONE)
        scheduler_job_ended(delivery, &access_point->scheduler, message->done.job, message->done.delivered);
    else
        sessions_handle_frame(delivery, access_point, &message->heard);
}

static void on_lost(void *context, struct peer *peer)
{
    struct delivery *delivery = context;
    struct access_point *access_point = find_by_peer(&delivery->access_points, peer);
    delivery_read_clock(delivery);
    if (access_point)
        disconnect(delivery, access_point);
}

static bool find_key(void *context, uint64_t id, uint8_t key[LINK_KEY_BYTES])
{
    const struct access_point *access_point =
        access_points_find(&((struct delivery *)context)->access_points, id);
    if (!access_point || !access_point->has_key)
        return false;
    memcpy(key, access_point->key, LINK_KEY_BYTES);
    return true;
}

struct links_owner access_points_as_link_owner(struct delivery *delivery)
{
    return (struct links_owner){delivery, find_key, on_message, on_lost};
}

static void revoke_key(struct delivery *delivery, struct access_point *access_point)
{
    links_revoke(delivery->links, access_point->id);
    if (access_point->scheduler.peer && !peer_is_serial(access_point->scheduler.peer))
        disconnect(delivery, access_point);
}

static void handle_record(void *context, const struct access_point_record *record)
{
    struct delivery *delivery = context;
    struct access_point *access_point = access_points_find(&delivery->access_points, record->id);
    if (!access_point)
        access_point = add(delivery, record->id);
    if (access_point->has_key &&
        !(record->has_key && crypto_equal(access_point->key, record->key, LINK_KEY_BYTES)))
        revoke_key(delivery, access_point);
    access_point->is_listed = true;
    access_point->has_key = record->has_key;
    memcpy(access_point->key, record->key, sizeof access_point->key);
    access_point->seen_time = later(access_point->seen_time, record->last_seen);
    if (access_point->cell.channel != record->channel) {
        access_point->cell.channel = record->channel;
        if (access_point->scheduler.peer)
            configure(delivery, access_point, access_point->scheduler.peer);
    }
}

static bool read_records(struct db *db, void *delivery, struct error *error)
{
    (void)error;
    storage_access_points(db, handle_record, delivery);
    return true;
}

static void destroy(struct access_point *access_point)
{
    LIST_REMOVE(access_point, next);
    scheduler_free(&access_point->scheduler);
    free(access_point);
}

static void dismiss(struct delivery *delivery, struct access_point *access_point)
{
    revoke_key(delivery, access_point);
    if (access_point->scheduler.peer) {
        peer_close(access_point->scheduler.peer, "it was deleted");
        disconnect(delivery, access_point);
    }
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));) {
        if (tag->access_point == access_point) {
            sessions_end(delivery, tag);
            render_queue_drop_outgoing(delivery, tag);
            tag->expected_at = delivery->now.steady;
            tag_advance(delivery, tag);
        }
    }
    destroy(access_point);
}

bool access_points_load(struct delivery *delivery, struct error *error)
{
    struct access_point *access_point;
    LIST_FOREACH (access_point, &delivery->access_points.all, next) {
        access_point->is_listed = false;
    }
    if (!storage_read_now(delivery->storage, read_records, delivery, error))
        return false;
    for (struct access_point *next = LIST_FIRST(&delivery->access_points.all); (access_point = next);) {
        next = LIST_NEXT(access_point, next);
        if (!access_point->is_listed)
            dismiss(delivery, access_point);
    }
    notifier_mark_access_points(&delivery->notifier);
    return true;
}

int64_t access_points_run(struct delivery *delivery)
{
    struct access_points *access_points = &delivery->access_points;
    bool is_beat = delivery->now.steady >= access_points->heartbeat_at;
    if (is_beat)
        access_points->heartbeat_at = delivery->now.steady + HEARTBEAT_MS;

    int64_t until = access_points->heartbeat_at;
    struct access_point *access_point;
    LIST_FOREACH (access_point, &access_points->all, next) {
        struct scheduler *scheduler = &access_point->scheduler;
        if (!scheduler->peer)
            continue;
        if (is_beat) {
            send_heartbeat(delivery, access_point);
            scheduler_expire_jobs(delivery, scheduler);
        }
        if (access_point->has_slot)
            until = earlier(until, scheduler_run(delivery, scheduler));
        peer_flush(scheduler->peer);
    }
    return until;
}

void access_points_stop(struct delivery *delivery)
{
    struct access_point *access_point;
    LIST_FOREACH (access_point, &delivery->access_points.all, next) {
        if (access_point->scheduler.peer)
            record_last_seen(delivery, access_point->id, access_point->seen_time, NULL);
        scheduler_connect(&access_point->scheduler, NULL, 0, 0);
    }
}

void access_points_free(struct access_points *access_points)
{
    for (struct access_point *next = LIST_FIRST(&access_points->all), *access_point; (access_point = next);) {
        next = LIST_NEXT(access_point, next);
        destroy(access_point);
    }
}
