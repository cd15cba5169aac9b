#include "server/delivery/radio/sessions.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/radio/exchange.h"
#include "server/delivery/status.h"
#include "server/delivery/tag_advance.h"

#include <string.h>

enum {
    WELCOME_TRIES = 1,
    FIRST_POLL_TRIES = 4,
};

struct suspended {
    uint64_t tag_id;
    uint8_t key[AES_KEY_BYTES];
    struct air_session session;
    uint64_t access_point;
    struct link_cell cell;
    int64_t expires_at;
};

static void encrypt_block(void *unused, const uint8_t key[16], const uint8_t in[16], uint8_t out[16])
{
    (void)unused;
    crypto_aes_encrypt(key, in, out);
}

const struct aes_block gateway_aes = {.encrypt = encrypt_block};

static struct tag *tag_at(const struct sessions *sessions, uint32_t address)
{
    return map_get(&sessions->addresses, &address, sizeof address);
}

static void release_address(struct sessions *sessions, const struct tag *tag, uint32_t address)
{
    if (!(tag->access_point && tag->session.address == address) &&
        !(tag->pending && tag->pending->session.address == address))
        map_remove(&sessions->addresses, &address, sizeof address);
}

static void drop_pending_session(struct sessions *sessions, struct tag *tag)
{
    struct pending_session *pending = tag->pending;
    if (!pending)
        return;
    tag->pending = NULL;
    release_address(sessions, tag, pending->session.address);
    free(pending);
}

void sessions_end(struct delivery *delivery, struct tag *tag)
{
    if (!tag->access_point)
        return;
    exchange_cancel(tag);
    tag->access_point->tag_count--;
    tag->access_point = NULL;
    tag->is_cut_off = false;
    release_address(&delivery->sessions, tag, tag->session.address);
}

static void begin(struct delivery *delivery, struct tag *tag, struct access_point *access_point,
                  const struct air_session *session)
{
    tag->session = *session;
    tag->access_point = access_point;
    tag->is_cut_off = !access_point->scheduler.peer;
    tag->fence = tag->glass_fence = session->sent;
    access_point->tag_count++;
    map_put(&delivery->sessions.addresses, &session->address, sizeof session->address, tag);
    notifier_mark_access_points(&delivery->notifier);
}

static int64_t expiry_of(const struct delivery *delivery, const struct tag *tag)
{
    return tag->heard_at + AIR_STATUS_PERIODS_UNPOLLED * delivery->rules.status_period_ms + MINUTE_MS;
}

int64_t sessions_expire(struct delivery *delivery, struct tag *tag)
{
    if (!tag->access_point)
        return INT64_MAX;
    if (delivery->now.steady < expiry_of(delivery, tag))
        return expiry_of(delivery, tag);
    sessions_end(delivery, tag);
    render_queue_drop_outgoing(delivery, tag);
    tag->is_silent = true;
    return INT64_MAX;
}

static void make_pending_session(struct delivery *delivery, struct tag *tag, const struct air_join *join)
{
    uint8_t nonce[AIR_NONCE_BYTES];
    crypto_random(nonce, sizeof nonce);
    drop_pending_session(&delivery->sessions, tag);
    struct pending_session *pending = tag->pending = xcalloc(1, sizeof *pending);
    pending->join = *join;
    air_seal_welcome(pending->welcome, &pending->session, join, &gateway_aes, tag->key, nonce,
                     (uint16_t)(delivery->rules.status_period_ms / SECOND_MS));
    map_put(&delivery->sessions.addresses, &pending->session.address, sizeof pending->session.address, tag);
}

/* Without credit the join goes unanswered, and the tag tries again. */
static void send_welcome(struct scheduler *scheduler, const struct pending_session *pending, int64_t now)
{
    struct link_job welcome = {.address = pending->session.address,
                               .tries = WELCOME_TRIES,
                               .awake = true,
                               .message = pending->welcome,
                               .message_size = sizeof pending->welcome};
    struct link_job poll = {.address = pending->session.address, .tries = FIRST_POLL_TRIES};
    if (!scheduler_has_credit(scheduler, URGENCY_AT_ONCE, 2, welcome.message_size))
        return;
    scheduler_submit(scheduler, &welcome, URGENCY_AT_ONCE, NULL, now);
    scheduler_submit(scheduler, &poll, URGENCY_AT_ONCE, NULL, now);
}

static bool handle_join(struct delivery *delivery, struct access_point *access_point,
                        const struct peer_heard *heard)
{
    struct air_join join;
    struct air_moment moment = {access_point->cell.cell, access_point->cell.epoch, heard->slot};
    if (!air_read_join(&join, heard->frame, heard->length))
        return false;
    struct tag *tag = tag_table_find(&delivery->tag_table, join.tag_id);
    if (!tag || !air_join_is_genuine(heard->frame, &gateway_aes, tag->key, &moment)) {
        log_debug("join refused", "tag=%s cause=%s", device_id_format(join.tag_id).digits,
                  tag ? "wrong key" : "not enrolled");
        return false;
    }
    uint32_t address = air_join_address(&join);
    const struct tag *holder = tag_at(&delivery->sessions, address);
    if ((holder && holder != tag) || (tag->access_point && tag->session.address == address))
        return false;

    if (!tag->pending || memcmp(tag->pending->join.nonce, join.nonce, sizeof join.nonce) != 0)
        make_pending_session(delivery, tag, &join);
    send_welcome(&access_point->scheduler, tag->pending, delivery->now.steady);
    return true;
}

static bool handle_status(struct delivery *delivery, struct access_point *access_point,
                          const struct peer_heard *heard)
{
    struct air_status status;
    struct tag *tag = tag_at(&delivery->sessions, air_frame_address(heard->frame));
    if (!tag)
        return false;
    if (tag->pending &&
        air_open_status(&status, &tag->pending->session, &gateway_aes, heard->frame, heard->length)) {
        sessions_end(delivery, tag);
        begin(delivery, tag, access_point, &tag->pending->session);
        drop_pending_session(&delivery->sessions, tag);
        delivery->sessions.begun++;
        tag->awake_until_at = delivery->now.steady + AWAKE_MS;
        tag->retry_at = 0;
        report_writer_save(&delivery->report_writer, tag);
        log_debug("tag joined", "tag=%s", device_id_format(tag->id).digits);
    } else if (!tag->access_point ||
               !air_open_status(&status, &tag->session, &gateway_aes, heard->frame, heard->length)) {
        return false;
    }
    status_record(delivery, tag, &status);
    tag_advance(delivery, tag);
    return true;
}

void sessions_handle_frame(struct delivery *delivery, struct access_point *access_point,
                           const struct peer_heard *heard)
{
    enum air_frame_type type = air_frame_type(heard->frame, heard->length);
    bool is_taken = (type == AIR_JOIN && handle_join(delivery, access_point, heard)) ||
                    (type == AIR_STATUS && handle_status(delivery, access_point, heard));
    delivery->sessions.frames_refused += !is_taken;
}

static void sweep_suspended(struct sessions *sessions, int64_t now)
{
    struct map kept = {0};
    size_t cursor = 0;
    for (struct suspended *suspended; (suspended = map_next(&sessions->suspended, &cursor));) {
        if (suspended->expires_at > now)
            map_put(&kept, &suspended->tag_id, sizeof suspended->tag_id, suspended);
        else
            free(suspended);
    }
    map_free(&sessions->suspended, NULL);
    sessions->suspended = kept;
    sessions->sweep_at = now + MINUTE_MS;
}

void sessions_suspend(struct delivery *delivery, struct tag *tag)
{
    struct sessions *sessions = &delivery->sessions;
    if (delivery->now.steady >= sessions->sweep_at)
        sweep_suspended(sessions, delivery->now.steady);
    if (tag->access_point) {
        struct suspended suspended = {.tag_id = tag->id,
                                      .session = tag->session,
                                      .access_point = tag->access_point->id,
                                      .cell = tag->access_point->cell,
                                      .expires_at = expiry_of(delivery, tag)};
        memcpy(suspended.key, tag->key, sizeof suspended.key);
        free(map_put(&sessions->suspended, &tag->id, sizeof tag->id, xmemdup(&suspended, sizeof suspended)));
    }
    sessions_end(delivery, tag);
    drop_pending_session(sessions, tag);
}

void sessions_resume(struct delivery *delivery, struct tag *tag)
{
    struct sessions *sessions = &delivery->sessions;
    struct suspended *suspended = map_get(&sessions->suspended, &tag->id, sizeof tag->id);
    if (!suspended || !crypto_equal(suspended->key, tag->key, sizeof tag->key))
        return;
    struct access_point *access_point = access_points_find(&delivery->access_points, suspended->access_point);
    if (access_point && access_point->cell.epoch == suspended->cell.epoch &&
        suspended->expires_at > delivery->now.steady && !tag_at(sessions, suspended->session.address)) {
        begin(delivery, tag, access_point, &suspended->session);
        tag->heard_at = delivery->now.steady;
        tag->awaits_first_status = true;
    }
    free(map_remove(&sessions->suspended, &tag->id, sizeof tag->id));
}

void sessions_free(struct sessions *sessions)
{
    map_free(&sessions->addresses, NULL);
    map_free(&sessions->suspended, free);
}
