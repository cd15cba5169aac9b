#include "server/delivery/radio/exchange.h"

#include "server/base/instant.h"
#include "server/delivery/radio/commands.h"

#include <assert.h>

enum {
    /* For an eager exchange: enough that the next part is always at the access point when the tag is ready.
     */
    MAX_SENDS_OUT = 4,
    /* The cycles in which the access point tries a job: enough to ride out ordinary loss. */
    TRIES = 4,
    /* With fewer exchanges under way, there is air time to spare, and every new one is eager. */
    QUIET_EXCHANGES = 64,
    /* One failure may be bad luck. */
    FAILURES_TO_SILENT = 2,
    /* Counting stops here, so that the shift that doubles the pause cannot overflow. */
    MAX_FAILURES = 16,
};

/* The longest that a refresh can keep a tag deaf: its driver's time-out and a little more. */
#define LONGEST_REFRESH_MS (PANEL_REFRESH_TIMEOUT_MS + 10 * SECOND_MS)

/* Between polls of a silent tag. It is found within this long of coming back. */
#define LONGEST_PAUSE_MS MINUTE_MS

static bool causes_refresh(const struct tag *tag)
{
    return tag->operation.kind == OPERATION_PICTURE || tag->operation.kind == OPERATION_REFRESH;
}

static bool has_commands_left(const struct exchange *exchange)
{
    return exchange->sealed < exchange->commands && !exchange->was_cut_short;
}

/* Call it after each change to the exchange. */
static void report_progress(struct radio_tag *remote)
{
    const struct exchange *exchange = &remote->exchange;
    struct operation_progress *progress = &remote->tag->operation.progress;
    progress->has_sent = exchange->sealed > 0;
    progress->has_failed = exchange->failures > 0 || exchange->was_cut_short;
    progress->has_arrived =
        progress->has_reached && exchange->sealed == exchange->commands && exchange->sends_out == 0;
}

/* Never 0, which stands for no exchange. */
static uint32_t next_serial(struct radio *radio)
{
    return ++radio->last_serial ? radio->last_serial : ++radio->last_serial;
}

void exchange_begin(struct radio *radio, struct radio_tag *remote)
{
    struct access_point *access_point = remote->access_point;
    assert(access_point && remote->exchange.serial == 0);
    remote->exchange = (struct exchange){
        .serial = next_serial(radio),
        .commands = commands_count(remote->tag),
        .is_eager =
            access_point->exchanges < QUIET_EXCHANGES || remote->tag->operation.urgency <= URGENCY_SINGLE,
    };
    access_point->exchanges++;
}

static void end(struct radio_tag *remote, bool was_handled)
{
    assert(remote->access_point->exchanges > 0);
    scheduler_withdraw(&remote->access_point->scheduler, &remote->entry);
    remote->access_point->exchanges--;
    remote->exchange = (struct exchange){0};
    remote->tag->operation.progress.has_ended = true;
    remote->tag->operation.progress.was_handled = was_handled;
}

void exchange_cancel(struct radio_tag *remote)
{
    const struct exchange *exchange = &remote->exchange;
    if (exchange->serial == 0)
        return;
    if (exchange->sends_out > 0 || exchange->is_polling)
        scheduler_cancel(&remote->access_point->scheduler, remote->session.address);
    end(remote, false);
}

/* Whether a poll is the next job, now or at `poll_at`. */
static bool needs_poll(const struct radio_tag *remote)
{
    const struct exchange *exchange = &remote->exchange;
    if (has_commands_left(exchange) || exchange->is_polling)
        return false;
    /* An acknowledgement is proof enough for an LED. */
    if (remote->tag->operation.kind == OPERATION_LOCATE)
        return exchange->was_cut_short;
    return exchange->is_eager || exchange->sends_out == 0;
}

static bool has_job(const struct radio_tag *remote, int64_t now)
{
    const struct exchange *exchange = &remote->exchange;
    /* A tag is deaf while it writes a part, and a next part that is tried meanwhile wastes air time. */
    if (has_commands_left(exchange))
        return exchange->sends_out < (exchange->is_eager ? MAX_SENDS_OUT : 1);
    return needs_poll(remote) && now >= exchange->poll_at;
}

int64_t exchange_continue(struct radio_tag *remote, int64_t now)
{
    const struct exchange *exchange = &remote->exchange;
    assert(exchange->serial != 0);
    if (!has_job(remote, now))
        return needs_poll(remote) ? exchange->poll_at : INT64_MAX;
    /* What has been begun is finished first: the tag is awake for more parts, or has a refresh to confirm. */
    scheduler_enqueue(&remote->access_point->scheduler, &remote->entry, remote->tag->operation.urgency,
                      exchange->sealed > 0);
    return INT64_MAX;
}

static void submit(struct radio_tag *remote, struct link_job *job, int64_t now)
{
    struct job_owner owner = {remote->tag->id, remote->exchange.serial, .is_poll = !job->message};
    job->address = remote->session.address;
    scheduler_submit(&remote->access_point->scheduler, job, remote->entry.urgency, owner, now);
    report_progress(remote);
}

static void send_poll(const struct radio *radio, struct radio_tag *remote, int64_t now)
{
    struct exchange *exchange = &remote->exchange;
    /* A poll that follows the commands at once must outlast the refresh that they start. */
    bool is_early = exchange->sends_out > 0 && causes_refresh(remote->tag);
    int64_t refresh_cycles = is_early ? remote->tag->panel->refresh_ms / radio->setup.cycle_ms : 0;
    struct link_job job = {
        .tries = (uint8_t)(TRIES + refresh_cycles),
        .awake = now < remote->awake_until_at && exchange->is_eager,
    };
    exchange->is_polling = true;
    submit(remote, &job, now);
}

static void send_command(struct radio_tag *remote, struct moment now)
{
    uint8_t message[AIR_MAX_MESSAGE_BYTES];
    struct link_job job = {
        .tries = TRIES,
        .awake = now.steady < remote->awake_until_at && remote->exchange.sends_out == 0,
        .message = message,
        .message_size = commands_seal_next(remote, message, now),
    };
    remote->exchange.sends_out++;
    submit(remote, &job, now.steady);
}

int64_t exchange_send_jobs(struct radio *radio, struct access_point *access_point, struct moment now)
{
    struct scheduler *scheduler = &access_point->scheduler;
    for (struct scheduler_entry *entry; (entry = scheduler_first(scheduler));) {
        struct radio_tag *remote = CONTAINER_OF(entry, struct radio_tag, entry);
        if (!has_job(remote, now.steady)) {
            scheduler_withdraw(scheduler, entry);
            radio_mark_due(radio, remote);
            continue;
        }
        bool is_command = has_commands_left(&remote->exchange);
        if (!scheduler_has_credit(scheduler, entry->urgency, 1, is_command ? commands_next_size(remote) : 0))
            return INT64_MAX;
        int64_t ready_at = scheduler_line_ready_at(scheduler, entry->urgency, now.steady);
        if (ready_at > now.steady)
            return ready_at;
        if (is_command)
            send_command(remote, now);
        else
            send_poll(radio, remote, now.steady);
    }
    return INT64_MAX;
}

static void handle_send_end(struct radio_tag *remote, bool delivered, int64_t now)
{
    struct tag *tag = remote->tag;
    struct exchange *exchange = &remote->exchange;
    if (exchange->sends_out > 0)
        exchange->sends_out--;
    if (!delivered) {
        /* The jobs that were sent together fail together, and count once. */
        exchange->failures += !exchange->was_cut_short && !exchange->is_polling;
        exchange->was_cut_short = true;
        return;
    }
    tag->operation.progress.has_reached = true;
    remote->awake_until_at = now + AWAKE_MS;
    if (has_commands_left(exchange) || exchange->sends_out > 0)
        return;
    if (tag->operation.kind == OPERATION_LOCATE) {
        end(remote, true);
    } else if (causes_refresh(tag)) {
        exchange->poll_at = now + tag->panel->refresh_ms;
        remote->deaf_until_at = now + LONGEST_REFRESH_MS;
    } else if (tag->operation.kind == OPERATION_FIRMWARE && tag->firmware.has_sent_last_part) {
        remote->deaf_until_at = now + LONGEST_REFRESH_MS; /* Installing an image takes no longer. */
    }
}

/* After a command, or by its own countdown. */
static bool may_be_refreshing(const struct radio_tag *remote, struct moment now)
{
    int64_t switch_time = remote->tag->armed_time;
    return now.steady < remote->deaf_until_at ||
           (now.wall >= switch_time && now.wall < switch_time + LONGEST_REFRESH_MS);
}

/* A status would have ended the exchange, so the poll got no answer that counts. Try again, and ever less
 * often. A tag that may be refreshing cannot answer, and is not called silent for that. */
static void handle_poll_end(const struct radio *radio, struct radio_tag *remote, struct moment now)
{
    struct exchange *exchange = &remote->exchange;
    exchange->is_polling = false;
    exchange->sends_out = 0;
    exchange->poll_at = now.steady;
    if (exchange->failures == 0 || (!may_be_refreshing(remote, now) && exchange->failures < MAX_FAILURES))
        exchange->failures++;
    if (exchange->failures >= FAILURES_TO_SILENT) {
        remote->tag->contact.is_silent = true;
        exchange->poll_at +=
            earlier(radio->setup.cycle_ms << (exchange->failures - FAILURES_TO_SILENT), LONGEST_PAUSE_MS);
    }
}

void exchange_handle_job_end(struct radio *radio, struct job_owner owner, bool delivered, struct moment now)
{
    struct radio_tag *remote = owner.exchange ? radio_find_tag(radio, owner.tag_id) : NULL;
    if (!remote || remote->exchange.serial != owner.exchange)
        return;
    if (owner.is_poll)
        handle_poll_end(radio, remote, now);
    else
        handle_send_end(remote, delivered, now.steady);
    report_progress(remote);
    radio_mark_due(radio, remote);
}

void exchange_handle_lost_jobs(struct radio *radio, struct radio_tag *remote)
{
    struct exchange *exchange = &remote->exchange;
    if (exchange->serial == 0)
        return;
    exchange->serial = next_serial(radio);
    exchange->was_cut_short |= exchange->sealed > 0;
    exchange->sends_out = 0;
    exchange->is_polling = false;
    exchange->poll_at = 0;
    report_progress(remote);
}

void exchange_handle_status(struct radio_tag *remote)
{
    const struct exchange *exchange = &remote->exchange;
    if (exchange->serial == 0 || has_commands_left(exchange))
        return;
    bool is_handled =
        exchange->sealed == exchange->commands && remote->tag->contact.status.handled == remote->session.sent;
    /* Otherwise the status is from before a command that is still on its way. */
    if (is_handled || exchange->sends_out == 0)
        end(remote, is_handled);
}
