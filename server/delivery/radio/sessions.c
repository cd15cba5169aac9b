#include "server/delivery/radio/sessions.h"

#include "server/base/device_id.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/delivery/radio/commands.h"
#include "server/delivery/radio/exchange.h"

#include <assert.h>
#include <string.h>

enum {
    /* A tag that misses its welcome joins again, so a retry would only take air time from other joins. */
    WELCOME_TRIES = 1,
    /* Well within AIR_CYCLES_TO_FIRST_POLL, after which a tag that is not polled gives the new session up. */
    FIRST_POLL_TRIES = 4,
};

/* A deleted tag's session. */
struct suspended {
    uint64_t tag_id;
    uint8_t key[AES_KEY_BYTES];
    struct air_session session;
    uint64_t access_point;
    struct link_cell cell;
    int64_t expires_at;
};

static struct radio_tag *tag_at(const struct radio *radio, uint32_t address)
{
    return map_get(&radio->addresses, &address, sizeof address);
}

/* Frees the address unless the tag still uses it, for its session or its pending one. */
static void release_address(struct radio *radio, const struct radio_tag *remote, uint32_t address)
{
    if (!(remote->access_point && remote->session.address == address) &&
        !(remote->pending && remote->pending->session.address == address))
        map_remove(&radio->addresses, &address, sizeof address);
}

static void drop_pending_session(struct radio *radio, struct radio_tag *remote)
{
    struct pending_session *pending = remote->pending;
    if (!pending)
        return;
    remote->pending = NULL;
    release_address(radio, remote, pending->session.address);
    free(pending);
}

void sessions_end(struct radio *radio, struct radio_tag *remote)
{
    if (!remote->access_point)
        return;
    exchange_cancel(remote);
    /* An outcome that delivery has not read yet would be judged by another session's status. */
    remote->tag->operation.progress.was_handled = false;
    remote->access_point->tag_count--;
    remote->access_point = NULL;
    remote->tag->contact.has_session = remote->tag->contact.is_cut_off = false;
    release_address(radio, remote, remote->session.address);
}

static void begin_session(struct radio *radio, struct radio_tag *remote, struct access_point *access_point,
                          const struct air_session *session)
{
    struct contact *contact = &remote->tag->contact;
    assert(!remote->access_point);
    remote->session = *session;
    remote->access_point = access_point;
    contact->has_session = true;
    contact->is_cut_off = !access_point->scheduler.peer;
    contact->access_point = access_point->id;
    contact->poll_spread = (uint8_t)(session->address >> 16); /* The top byte of a random address. */
    contact->last_picture_command = contact->last_glass_command = session->sent;
    access_point->tag_count++;
    map_put(&radio->addresses, &session->address, sizeof session->address, remote);
    notifier_mark_access_points(radio->setup.notifier);
}

/* The extra minute covers a poll that reached the tag while its answers were lost. */
static int64_t expiry_of(const struct radio *radio, const struct radio_tag *remote)
{
    return remote->tag->contact.heard_at + AIR_STATUS_PERIODS_UNPOLLED * radio->setup.status_period_ms +
           MINUTE_MS;
}

int64_t sessions_expire(struct radio *radio, struct radio_tag *remote, int64_t now)
{
    if (!remote->access_point)
        return INT64_MAX;
    if (now < expiry_of(radio, remote))
        return expiry_of(radio, remote);
    sessions_end(radio, remote);
    remote->tag->contact.is_silent = true;
    return INT64_MAX;
}

static void make_pending_session(struct radio *radio, struct radio_tag *remote, const struct air_join *join)
{
    uint8_t nonce[AIR_NONCE_BYTES];
    crypto_random(nonce, sizeof nonce);
    drop_pending_session(radio, remote);
    struct pending_session *pending = remote->pending = xcalloc(1, sizeof *pending);
    pending->join = *join;
    air_seal_welcome(pending->welcome, &pending->session, join, &gateway_aes, remote->tag->key, nonce,
                     (uint16_t)(radio->setup.status_period_ms / SECOND_MS));
    map_put(&radio->addresses, &pending->session.address, sizeof pending->session.address, remote);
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
    scheduler_submit(scheduler, &welcome, URGENCY_AT_ONCE, (struct job_owner){0}, now);
    scheduler_submit(scheduler, &poll, URGENCY_AT_ONCE, (struct job_owner){0}, now);
}

static bool handle_join(struct radio *radio, struct access_point *access_point,
                        const struct peer_heard *heard, int64_t now)
{
    struct air_join join;
    struct air_moment moment = {access_point->cell.cell, access_point->cell.epoch, heard->slot};
    if (!air_read_join(&join, heard->frame, heard->length))
        return false;
    struct radio_tag *remote = radio_find_tag(radio, join.tag_id);
    if (!remote || !air_join_is_genuine(heard->frame, &gateway_aes, remote->tag->key, &moment)) {
        log_debug("join refused", "tag=%s cause=%s", device_id_format(join.tag_id).digits,
                  remote ? "wrong key, or meant for another access point on this channel" : "not enrolled");
        return false;
    }
    /* The address is another tag's, or this join is a late copy of the one that began the present session. */
    uint32_t address = air_join_address(&join);
    const struct radio_tag *holder = tag_at(radio, address);
    if ((holder && holder != remote) || (remote->access_point && remote->session.address == address))
        return false;

    /* A repeated join gets the same welcome, since the tag may yet hear either. */
    if (!remote->pending || memcmp(remote->pending->join.nonce, join.nonce, sizeof join.nonce) != 0)
        make_pending_session(radio, remote, &join);
    send_welcome(&access_point->scheduler, remote->pending, now);
    return true;
}

static void confirm_pending_session(struct radio *radio, struct radio_tag *remote,
                                    struct access_point *access_point, int64_t now)
{
    sessions_end(radio, remote);
    begin_session(radio, remote, access_point, &remote->pending->session);
    drop_pending_session(radio, remote);
    radio->sessions_begun++;
    remote->awake_until_at = now + AWAKE_MS;
    remote->tag->contact.has_new_session = true;
    log_debug("tag joined", "tag=%s", device_id_format(remote->tag->id).digits);
}

static bool handle_status(struct radio *radio, struct access_point *access_point,
                          const struct peer_heard *heard, int64_t now)
{
    struct air_status status;
    struct radio_tag *remote = tag_at(radio, air_frame_address(heard->frame));
    if (!remote)
        return false;
    if (remote->pending &&
        air_open_status(&status, &remote->pending->session, &gateway_aes, heard->frame, heard->length))
        confirm_pending_session(radio, remote, access_point, now);
    else if (!remote->access_point ||
             !air_open_status(&status, &remote->session, &gateway_aes, heard->frame, heard->length))
        return false;

    struct contact *contact = &remote->tag->contact;
    contact->status = status;
    contact->has_new_status = true;
    contact->heard_at = now;
    contact->is_silent = contact->awaits_first_status = false;
    remote->deaf_until_at = 0;
    exchange_handle_status(remote);
    radio_mark_due(radio, remote);
    return true;
}

void sessions_handle_frame(struct radio *radio, struct access_point *access_point,
                           const struct peer_heard *heard, int64_t now)
{
    enum air_frame_type type = air_frame_type(heard->frame, heard->length);
    bool is_accepted = (type == AIR_JOIN && handle_join(radio, access_point, heard, now)) ||
                       (type == AIR_STATUS && handle_status(radio, access_point, heard, now));
    radio->frames_refused += !is_accepted;
}

/* Once a minute at most, so that deleting many tags does not go through the map for each. */
static void sweep_suspended(struct radio *radio, int64_t now)
{
    if (now < radio->sweep_at)
        return;
    struct map kept = {0};
    size_t cursor = 0;
    for (struct suspended *suspended; (suspended = map_next(&radio->suspended, &cursor));) {
        if (suspended->expires_at > now)
            map_put(&kept, &suspended->tag_id, sizeof suspended->tag_id, suspended);
        else
            free(suspended);
    }
    map_free(&radio->suspended, NULL);
    radio->suspended = kept;
    radio->sweep_at = now + MINUTE_MS;
}

void sessions_suspend(struct radio *radio, struct radio_tag *remote, int64_t now)
{
    const struct tag *tag = remote->tag;
    sweep_suspended(radio, now);
    if (remote->access_point) {
        struct suspended suspended = {.tag_id = tag->id,
                                      .session = remote->session,
                                      .access_point = remote->access_point->id,
                                      .cell = remote->access_point->cell,
                                      .expires_at = expiry_of(radio, remote)};
        memcpy(suspended.key, tag->key, sizeof suspended.key);
        free(map_put(&radio->suspended, &tag->id, sizeof tag->id, xmemdup(&suspended, sizeof suspended)));
    }
    sessions_end(radio, remote);
    drop_pending_session(radio, remote);
}

void sessions_resume(struct radio *radio, struct radio_tag *remote, int64_t now)
{
    struct tag *tag = remote->tag;
    struct suspended *suspended = map_get(&radio->suspended, &tag->id, sizeof tag->id);
    if (!suspended || !crypto_equal(suspended->key, tag->key, sizeof tag->key))
        return;
    struct access_point *access_point = radio_find_access_point(radio, suspended->access_point);
    if (access_point && access_point->cell.epoch == suspended->cell.epoch && suspended->expires_at > now &&
        !tag_at(radio, suspended->session.address)) {
        begin_session(radio, remote, access_point, &suspended->session);
        tag->contact.heard_at = now;
        tag->contact.awaits_first_status = true;
    }
    free(map_remove(&radio->suspended, &tag->id, sizeof tag->id));
}

void sessions_free(struct radio *radio)
{
    map_free(&radio->addresses, NULL);
    map_free(&radio->suspended, free);
}
