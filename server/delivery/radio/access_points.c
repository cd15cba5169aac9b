#include "server/delivery/radio/access_points.h"

#include "server/base/device_id.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/delivery/radio/exchange.h"
#include "server/delivery/radio/sessions.h"
#include "server/storage/access_points.h"

#include <assert.h>
#include <string.h>

enum {
    /* How much later than foreseen a heartbeat may truly be, since the two clocks drift apart. */
    HEARTBEAT_DRIFT_MS = 2,
    /* One that is later than this was not merely delayed: the access point has lost slots. */
    LONGEST_HEARTBEAT_DELAY_MS = 2000,
};

static struct access_point *find_by_peer(const struct radio *radio, const struct peer *peer)
{
    struct access_point *access_point;
    LIST_FOREACH (access_point, &radio->access_points, next) {
        if (access_point->scheduler.peer == peer)
            return access_point;
    }
    return NULL;
}

/* Cell and epoch are both drawn at random, so that tags can tell that their sessions are gone. */
static struct access_point *add(struct radio *radio, uint64_t id)
{
    struct access_point *access_point = xcalloc(1, sizeof *access_point);
    if (LIST_EMPTY(&radio->access_points))
        crypto_random(&radio->next_cell, sizeof radio->next_cell);
    access_point->id = id;
    access_point->cell.cell = radio->next_cell++;
    crypto_random(&access_point->cell.epoch, sizeof access_point->cell.epoch);
    access_point->cell.cycle_log2 = (uint8_t)radio->setup.cycle_log2;
    scheduler_init(&access_point->scheduler);
    LIST_INSERT_HEAD(&radio->access_points, access_point, next);
    return access_point;
}

struct last_seen {
    struct radio *radio;
    uint64_t id;
    int64_t time;
    const char *name; /* Static. If set, an access point that the database lacks is added under it. */
};

static bool write_last_seen(struct db *db, void *context, struct error *error)
{
    const struct last_seen *seen = context;
    struct access_point_record record;
    (void)error;
    if (seen->name && !storage_access_point(db, seen->id, &record)) {
        record = (struct access_point_record){
            .id = seen->id, .name = seen->name, .channel = storage_least_used_channel(db)};
        storage_set_access_point(db, &record);
    }
    storage_set_access_point_seen(db, seen->id, seen->time);
    return true;
}

static void on_last_seen_written(void *context, const struct error *error)
{
    struct last_seen *seen = context;
    if (!error && seen->name && !seen->radio->is_stopping)
        access_points_reload(seen->radio);
    free(seen);
}

static void record_last_seen(struct radio *radio, uint64_t id, int64_t time, const char *name)
{
    struct last_seen seen = {radio, id, time, name};
    storage_write(radio->setup.storage, write_last_seen, on_last_seen_written, xmemdup(&seen, sizeof seen));
}

/* A new connection, or none (NULL), means that the access point's jobs are gone. */
static void set_peer(struct radio *radio, struct access_point *access_point, struct peer *peer)
{
    scheduler_connect(&access_point->scheduler, peer, access_point->hello.jobs, access_point->hello.blocks);
    access_point->has_slot = false;
    notifier_mark_access_points(radio->setup.notifier);

    int64_t now = clock_steady();
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(radio->setup.tags, &cursor));) {
        struct radio_tag *remote = tag->transport_data;
        if (remote->access_point == access_point) {
            tag->contact.is_cut_off = !peer;
            exchange_handle_lost_jobs(radio, remote);
            radio_mark_due(radio, remote);
        } else if (peer && !remote->access_point && tag->report.access_point == access_point->id) {
            /* It was last heard here, and can only now join again. */
            tag->contact.expected_at = now;
            tag->contact.is_silent = false;
            radio_mark_due(radio, remote);
        }
    }
}

static void disconnect(struct radio *radio, struct access_point *access_point)
{
    log_info("access point offline", "access_point=%s", device_id_format(access_point->id).digits);
    set_peer(radio, access_point, NULL);
    record_last_seen(radio, access_point->id, access_point->seen_time, NULL);
}

/* Tells the access point its even share of the tags that are expected to join. */
static void send_heartbeat(const struct radio *radio, const struct access_point *access_point)
{
    size_t sharers = 1;
    const struct access_point *other;
    LIST_FOREACH (other, &radio->access_points, next) {
        sharers += other != access_point && other->scheduler.peer && !other->hello.is_wired_tag;
    }
    link_codec_add_heartbeat(links_peer_outbox(access_point->scheduler.peer),
                             (uint32_t)(radio->setup.notifier->joining / sharers));
}

static void configure(struct radio *radio, struct access_point *access_point, struct peer *peer)
{
    set_peer(radio, access_point, peer);
    link_codec_add_configure(links_peer_outbox(peer), &access_point->cell);
    send_heartbeat(radio, access_point);
}

static void handle_hello(struct radio *radio, struct peer *peer, const struct peer_hello *hello, int64_t wall)
{
    struct access_point *access_point = radio_find_access_point(radio, hello->id);
    struct access_point *before = find_by_peer(radio, peer);
    if (before && before != access_point)
        disconnect(radio, before); /* Another device has been plugged into the port. */
    /* A new one on a serial port is added to the database. It repeats its hello until it is answered. */
    if (!access_point) {
        if (links_peer_is_serial(peer))
            record_last_seen(radio, hello->id, wall,
                             hello->is_wired_tag ? "Wired tag" : "Serial access point");
        return;
    }
    if (access_point->scheduler.peer != peer) {
        if (access_point->scheduler.peer)
            links_peer_close(access_point->scheduler.peer, "it has connected again");
        log_info("access point online", "access_point=%s address=%s channel=%d",
                 device_id_format(hello->id).digits, links_peer_address(peer), access_point->cell.channel);
        record_last_seen(radio, hello->id, wall, NULL);
    }
    access_point->hello = *hello;
    access_point->seen_time = wall;
    configure(radio, access_point, peer);
}

/* Countdowns are counted from a slot, so we need to know when that began. The link can only delay a
 * heartbeat, so one that comes later than the last one foretold is taken to have begun as foretold. */
static void handle_heartbeat(struct access_point *access_point, uint16_t slot, int64_t now)
{
    int64_t slots = (uint16_t)(slot - access_point->slot);
    int64_t foreseen = access_point->slot_at + slots * AIR_SLOT_US / 1000 + HEARTBEAT_DRIFT_MS;
    bool is_delayed = access_point->has_slot && foreseen < now && now - foreseen < LONGEST_HEARTBEAT_DELAY_MS;
    access_point->slot_at = is_delayed ? foreseen : now;
    access_point->slot = slot;
    access_point->has_slot = true;
}

static void on_message(void *context, struct peer *peer, const struct peer_message *message)
{
    struct radio *radio = context;
    struct moment now = moment_now();
    if (message->kind == PEER_HELLO) {
        handle_hello(radio, peer, &message->hello, now.wall);
        return;
    }
    struct access_point *access_point = find_by_peer(radio, peer);
    struct job_owner owner;
    if (!access_point)
        return;
    access_point->seen_time = now.wall;
    if (message->kind == PEER_HEARTBEAT)
        handle_heartbeat(access_point, message->heartbeat.slot, now.steady);
    else if (message->kind == PEER_HEARD)
        sessions_handle_frame(radio, access_point, &message->heard, now.steady);
    else if (scheduler_close_job(&access_point->scheduler, message->done.job, &owner))
        exchange_handle_job_end(radio, owner, message->done.delivered, now);
}

static void on_lost(void *context, struct peer *peer)
{
    struct access_point *access_point = find_by_peer(context, peer);
    if (access_point)
        disconnect(context, access_point);
}

static bool find_key(void *context, uint64_t id, uint8_t key[LINK_KEY_BYTES])
{
    const struct radio *radio = context;
    const struct access_point *access_point = radio_find_access_point(radio, id);
    if (radio->must_reload || !access_point || !access_point->has_key)
        return false;
    memcpy(key, access_point->key, LINK_KEY_BYTES);
    return true;
}

struct links_owner access_points_as_link_owner(struct radio *radio)
{
    return (struct links_owner){radio, find_key, on_message, on_lost};
}

static void revoke_key(struct radio *radio, struct access_point *access_point)
{
    links_revoke(radio->links, access_point->id);
    if (access_point->scheduler.peer && !links_peer_is_serial(access_point->scheduler.peer))
        disconnect(radio, access_point);
}

static void apply_record(void *context, const struct access_point_record *record)
{
    struct radio *radio = context;
    struct access_point *access_point = radio_find_access_point(radio, record->id);
    if (!access_point)
        access_point = add(radio, record->id);
    if (access_point->has_key &&
        !(record->has_key && crypto_equal(access_point->key, record->key, LINK_KEY_BYTES)))
        revoke_key(radio, access_point);
    access_point->is_listed = true;
    access_point->has_key = record->has_key;
    memcpy(access_point->key, record->key, sizeof access_point->key);
    access_point->seen_time = later(access_point->seen_time, record->last_seen);
    if (access_point->cell.channel != record->channel) {
        access_point->cell.channel = record->channel;
        if (access_point->scheduler.peer)
            configure(radio, access_point, access_point->scheduler.peer);
    }
}

static bool read_records(struct db *db, void *radio, struct error *error)
{
    (void)error;
    storage_access_points(db, apply_record, radio);
    return true;
}

static void destroy(struct access_point *access_point)
{
    LIST_REMOVE(access_point, next);
    scheduler_free(&access_point->scheduler);
    free(access_point);
}

static void remove_deleted(struct radio *radio, struct access_point *access_point)
{
    revoke_key(radio, access_point);
    if (access_point->scheduler.peer) {
        links_peer_close(access_point->scheduler.peer, "it was deleted");
        disconnect(radio, access_point);
    }
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(radio->setup.tags, &cursor));) {
        struct radio_tag *remote = tag->transport_data;
        if (remote->access_point == access_point) {
            sessions_end(radio, remote);
            tag->contact.expected_at = clock_steady();
            radio_mark_due(radio, remote);
        }
    }
    assert(access_point->tag_count == 0 && access_point->exchanges == 0);
    destroy(access_point);
}

bool access_points_load(struct radio *radio, struct error *error)
{
    struct access_point *access_point;
    LIST_FOREACH (access_point, &radio->access_points, next) {
        access_point->is_listed = false;
    }
    if (!storage_read_now(radio->setup.storage, read_records, radio, error))
        return false;
    for (struct access_point *next = LIST_FIRST(&radio->access_points); (access_point = next);) {
        next = LIST_NEXT(access_point, next);
        if (!access_point->is_listed)
            remove_deleted(radio, access_point);
    }
    notifier_mark_access_points(radio->setup.notifier);
    return true;
}

void access_points_reload(struct radio *radio)
{
    struct error error;
    bool is_loaded = access_points_load(radio, &error);
    if (!is_loaded && !radio->must_reload)
        log_error("cannot read the access points, and will try again", "cause=%s", error.message);
    radio->must_reload = !is_loaded;
}

static void end_expired_jobs(struct radio *radio, struct scheduler *scheduler, struct moment now)
{
    struct job_owner owner;
    for (size_t cursor = 0; scheduler_close_expired_job(scheduler, now.steady, &cursor, &owner);)
        exchange_handle_job_end(radio, owner, false, now);
}

int64_t access_points_run(struct radio *radio, struct moment now)
{
    bool is_heartbeat_due = now.steady >= radio->heartbeat_at;
    if (is_heartbeat_due)
        radio->heartbeat_at = now.steady + LINK_HEARTBEAT_MS;
    if (is_heartbeat_due && radio->must_reload)
        access_points_reload(radio);

    int64_t until = radio->heartbeat_at;
    struct access_point *access_point;
    LIST_FOREACH (access_point, &radio->access_points, next) {
        struct scheduler *scheduler = &access_point->scheduler;
        if (!scheduler->peer)
            continue;
        if (is_heartbeat_due) {
            send_heartbeat(radio, access_point);
            end_expired_jobs(radio, scheduler, now);
        }
        if (access_point->has_slot)
            until = earlier(until, exchange_send_jobs(radio, access_point, now));
        links_peer_flush(scheduler->peer);
    }
    return until;
}

void access_points_stop(struct radio *radio)
{
    struct access_point *access_point;
    radio->is_stopping = true;
    LIST_FOREACH (access_point, &radio->access_points, next) {
        if (access_point->scheduler.peer)
            record_last_seen(radio, access_point->id, access_point->seen_time, NULL);
        scheduler_connect(&access_point->scheduler, NULL, 0, 0);
    }
}

void access_points_free(struct radio *radio)
{
    for (struct access_point *next = LIST_FIRST(&radio->access_points), *access_point;
         (access_point = next);) {
        next = LIST_NEXT(access_point, next);
        destroy(access_point);
    }
}
