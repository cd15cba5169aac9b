#include "server/delivery/radio/exchange.h"

#include "server/delivery/internal.h"
#include "server/delivery/radio/commands.h"

enum {
    SENDS_OUT_AT_ONCE = 4,
    TRIES = 4,
    /* With fewer exchanges under way, there is air to spare for polling a tag that is still refreshing. */
    QUIET_EXCHANGES = 64,
    FAILURES_TO_SILENT = 2,
    COMMAND_OVERHEAD_BYTES = AIR_MAX_COMMAND_BYTES - AIR_PART_BYTES + AIR_SEAL_BYTES,
};

/* The longest that a refresh can keep a tag deaf: its driver's time-out and a little more. */
#define LONGEST_REFRESH_MS (130 * SECOND_MS)
#define LONGEST_PAUSE_MS MINUTE_MS

static bool makes_tag_deaf(const struct exchange *exchange)
{
    return exchange->operation == OPERATION_PICTURE || exchange->operation == OPERATION_REFRESH;
}

static bool has_commands_left(const struct exchange *exchange)
{
    return exchange->sealed < exchange->commands && !exchange->was_cut_short;
}

void exchange_begin(struct delivery *delivery, struct tag *tag, enum operation_kind operation,
                    enum urgency urgency)
{
    struct scheduler *scheduler = &tag->access_point->scheduler;
    tag->exchange = (struct exchange){
        .operation = operation,
        .urgency = urgency,
        .serial = ++delivery->exchanges_begun,
        .is_eager = scheduler->exchanges < QUIET_EXCHANGES || urgency <= URGENCY_SINGLE,
        .began_outdated = plan_is_outdated(tag, delivery->now),
    };
    scheduler->exchanges++;
    commands_prepare(tag);
}

static void end(struct tag *tag)
{
    scheduler_withdraw(&tag->access_point->scheduler, tag);
    tag->access_point->scheduler.exchanges--;
    tag->exchange = (struct exchange){0};
}

void exchange_cancel(struct tag *tag)
{
    const struct exchange *exchange = &tag->exchange;
    if (exchange->operation == OPERATION_NONE)
        return;
    if (exchange->sends_out > 0 || exchange->is_polling)
        scheduler_cancel(&tag->access_point->scheduler, tag->session.address);
    end(tag);
}

void exchange_give_way(struct delivery *delivery, struct tag *tag)
{
    const struct exchange *exchange = &tag->exchange;
    if (exchange->operation == OPERATION_NONE || exchange->operation == OPERATION_LOCATE ||
        exchange->failures > 0 || exchange->was_cut_short ||
        (exchange->has_reached && exchange->operation != OPERATION_FIRMWARE))
        return;
    bool is_outdated = !exchange->began_outdated && plan_is_outdated(tag, delivery->now);
    bool is_starving = exchange->sealed == 0 && exchange->operation != OPERATION_POLL &&
                       delivery->now.steady >= poll_deadline(tag, &delivery->rules);
    if (is_outdated || is_starving || delivery->now.steady < tag->locate_until_at)
        exchange_cancel(tag);
}

static bool owes_poll(const struct exchange *exchange)
{
    if (has_commands_left(exchange) || exchange->is_polling)
        return false;
    if (exchange->operation == OPERATION_LOCATE)
        return exchange->was_cut_short;
    return exchange->is_eager || exchange->sends_out == 0;
}

bool exchange_has_job(const struct tag *tag, int64_t now)
{
    const struct exchange *exchange = &tag->exchange;
    /* A tag is deaf while it writes a part, and a next part that is tried meanwhile wastes the air. */
    if (has_commands_left(exchange))
        return exchange->sends_out < (exchange->is_eager ? SENDS_OUT_AT_ONCE : 1);
    return owes_poll(exchange) && now >= exchange->poll_at;
}

int64_t exchange_go_on(struct delivery *delivery, struct tag *tag)
{
    struct exchange *exchange = &tag->exchange;
    /* An urgent change that must wait for this exchange lends it its place. */
    if (tag->urgency == URGENCY_SINGLE && exchange->urgency > URGENCY_SINGLE) {
        scheduler_withdraw(&tag->access_point->scheduler, tag);
        exchange->urgency = URGENCY_SINGLE;
    }
    if (!exchange_has_job(tag, delivery->now.steady))
        return owes_poll(exchange) ? exchange->poll_at : INT64_MAX;
    /* What has been begun is finished first: the tag is awake for more parts, or has a refresh to confirm. */
    scheduler_enqueue(&tag->access_point->scheduler, tag, exchange->sealed > 0);
    return INT64_MAX;
}

size_t exchange_job_size(const struct tag *tag)
{
    return has_commands_left(&tag->exchange) ? COMMAND_OVERHEAD_BYTES + commands_next_part_size(tag) : 0;
}

static void hand_over_poll(struct delivery *delivery, struct tag *tag)
{
    struct exchange *exchange = &tag->exchange;
    bool is_early = exchange->sends_out > 0 && makes_tag_deaf(exchange);
    struct link_job job = {
        .address = tag->session.address,
        .tries = (uint8_t)(TRIES + (is_early ? tag->panel->refresh_ms / delivery->rules.cycle_ms : 0)),
        .awake = delivery->now.steady < tag->awake_until_at && exchange->is_eager,
    };
    exchange->is_polling = true;
    scheduler_submit(&tag->access_point->scheduler, &job, exchange->urgency, tag, delivery->now.steady);
}

static void hand_over_command(struct delivery *delivery, struct tag *tag)
{
    struct exchange *exchange = &tag->exchange;
    uint8_t message[AIR_MAX_MESSAGE_BYTES];
    struct link_job job = {
        .address = tag->session.address,
        .tries = TRIES,
        .awake = delivery->now.steady < tag->awake_until_at && exchange->sends_out == 0,
        .message = message,
        .message_size = commands_seal_next(tag, message, delivery->now),
    };
    exchange->sends_out++;
    scheduler_submit(&tag->access_point->scheduler, &job, exchange->urgency, tag, delivery->now.steady);
    if (exchange->operation == OPERATION_FIRMWARE && commands_ended_firmware(tag)) {
        tag->has_last_firmware_part = true;
        tag->firmware->last_part_sent(tag->firmware->context, tag->id);
    }
}

void exchange_hand_over(struct delivery *delivery, struct tag *tag)
{
    if (has_commands_left(&tag->exchange))
        hand_over_command(delivery, tag);
    else
        hand_over_poll(delivery, tag);
}

static void send_ended(struct delivery *delivery, struct tag *tag, bool delivered)
{
    struct exchange *exchange = &tag->exchange;
    int64_t now = delivery->now.steady;
    if (exchange->sends_out > 0)
        exchange->sends_out--;
    if (!delivered) {
        exchange->failures += !exchange->was_cut_short && !exchange->is_polling;
        exchange->was_cut_short = true;
        return;
    }
    exchange->has_reached = true;
    tag->awake_until_at = now + AWAKE_MS;
    if (has_commands_left(exchange) || exchange->sends_out > 0)
        return;
    if (exchange->operation == OPERATION_LOCATE) {
        tag->locate_until_at = 0;
        end(tag);
    } else if (makes_tag_deaf(exchange)) {
        exchange->poll_at = now + tag->panel->refresh_ms;
        tag->deaf_until_at = now + LONGEST_REFRESH_MS;
    } else if (exchange->operation == OPERATION_FIRMWARE && tag->has_last_firmware_part) {
        tag->deaf_until_at = now + LONGEST_REFRESH_MS;
    }
}

static bool may_be_refreshing(const struct tag *tag, struct moment now)
{
    return now.steady < tag->deaf_until_at ||
           (now.wall >= tag->armed_time && now.wall < tag->armed_time + LONGEST_REFRESH_MS);
}

/* Had a status come, the exchange would be over. */
static void poll_failed(struct delivery *delivery, struct tag *tag)
{
    struct exchange *exchange = &tag->exchange;
    exchange->is_polling = false;
    exchange->sends_out = 0;
    exchange->poll_at = delivery->now.steady;
    if (exchange->failures == 0 || (!may_be_refreshing(tag, delivery->now) && exchange->failures < 16))
        exchange->failures++;
    if (exchange->failures >= FAILURES_TO_SILENT) {
        tag->is_silent = true;
        exchange->poll_at += earlier(delivery->rules.cycle_ms << (exchange->failures - 2), LONGEST_PAUSE_MS);
    }
}

void exchange_job_ended(struct delivery *delivery, struct tag *tag, bool is_poll, bool delivered)
{
    if (is_poll)
        poll_failed(delivery, tag);
    else
        send_ended(delivery, tag, delivered);
}

void exchange_jobs_lost(struct delivery *delivery, struct tag *tag)
{
    struct exchange *exchange = &tag->exchange;
    exchange->serial = ++delivery->exchanges_begun;
    exchange->was_cut_short |= exchange->sealed > 0;
    exchange->sends_out = 0;
    exchange->is_polling = false;
    exchange->poll_at = 0;
}

void exchange_handle_status(struct delivery *delivery, struct tag *tag)
{
    const struct exchange *exchange = &tag->exchange;
    if (exchange->operation == OPERATION_NONE || has_commands_left(exchange))
        return;
    bool is_handled = exchange->sealed == exchange->commands && tag->status.handled == tag->session.sent;
    if (!is_handled && exchange->sends_out > 0)
        return;
    if (is_handled)
        commands_judge(delivery, tag);
    end(tag);
}
