#include "server/delivery/delivery.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/radio/exchange.h"
#include "server/delivery/tag_advance.h"

#define CLOCK_JUMP_MS 250
#define LOCATE_PATIENCE_MS (30 * SECOND_MS)

void delivery_read_clock(struct delivery *delivery)
{
    delivery->now = (struct moment){clock_now(), clock_steady()};
}

static void advance_every_tag(struct delivery *delivery, bool clock_jumped)
{
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));) {
        if (clock_jumped &&
            (tag->exchange.operation == OPERATION_STAGE || tag->exchange.operation == OPERATION_ARM))
            exchange_cancel(tag);
        if (clock_jumped)
            tag_handle_clock_jump(tag);
        if (tag->access_point)
            tag_advance(delivery, tag);
    }
}

/* Alarms are on the steady clock, so those that stand for a time of day must be set anew after a jump. */
static void watch_wall_clock(struct delivery *delivery)
{
    struct moment now = delivery->now;
    struct maintenance_window *window = &delivery->rules.maintenance;
    bool has_jumped = llabs(now.wall - now.steady - delivery->clock_offset) > CLOCK_JUMP_MS;
    if (has_jumped)
        delivery->clock_offset = now.wall - now.steady;
    if (has_jumped || (window->closes != 0 && now.wall >= window->closes))
        *window = maintenance_window_at(&delivery->maintenance, now.wall);

    bool was_open = delivery->maintenance_open;
    delivery->maintenance_open = now.wall >= window->opens && now.wall < window->closes;
    if (has_jumped || (delivery->maintenance_open && !was_open))
        advance_every_tag(delivery, has_jumped);
}

void delivery_catch_up(struct delivery *delivery)
{
    delivery_read_clock(delivery);
    if (delivery->tag_table.is_behind)
        tag_table_follow(delivery);
    watch_wall_clock(delivery);
    for (struct tag *tag; (tag = alarms_take(&delivery->alarms, delivery->now.steady));)
        tag_advance(delivery, tag);
}

/* The timer only ends the loop's sleep; the turn that follows does the work. */
static void on_wake(uv_timer_t *timer)
{
    (void)timer;
}

/* Runs each time the loop is about to sleep, so that all that happened in a turn is sent together. */
static void on_turn(uv_prepare_t *turn)
{
    struct delivery *delivery = turn->data;
    delivery_catch_up(delivery);
    render_queue_run(delivery);
    int64_t until = access_points_run(delivery);
    until = earlier(until, report_writer_run(delivery));
    until = earlier(until, notifier_run(&delivery->notifier, delivery->events, delivery->now.steady));
    until = earlier(until, alarms_next(&delivery->alarms));
    uv_update_time(delivery->loop);
    uv_timer_start(&delivery->wake, on_wake, (uint64_t)later(until - delivery->now.steady, 1), 0);
}

static void on_commit(void *context)
{
    struct delivery *delivery = context;
    if (delivery->is_stopping)
        return;
    delivery_read_clock(delivery);
    tag_table_follow(delivery);
}

struct delivery *delivery_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                const struct delivery_options *options, struct error *error)
{
    struct delivery *delivery = xmalloc(sizeof *delivery);
    *delivery = (struct delivery){
        .loop = loop,
        .storage = storage,
        .events = events,
        .cycle_log2 = options->cycle_log2,
        .rules = {.cycle_ms = ((int64_t)AIR_SLOT_US << options->cycle_log2) / 1000,
                  .status_period_ms = options->status_period_s * SECOND_MS},
    };
    render_queue_init(&delivery->render_queue);
    report_writer_init(&delivery->report_writer);
    delivery_read_clock(delivery);

    struct links_owner owner = access_points_as_link_owner(delivery);
    if (!tag_table_load(delivery, error) || !access_points_load(delivery, error) ||
        !(delivery->links = links_open(loop, options->link_listen, &owner, error))) {
        delivery_destroy(delivery);
        return NULL;
    }
    log_info("listening for access points", "link=%s tags=%zu", links_address(delivery->links),
             delivery->tag_table.tags.count);
    storage_observe(storage, on_commit, delivery);
    uv_timer_init(loop, &delivery->wake);
    uv_prepare_init(loop, &delivery->turn);
    delivery->turn.data = delivery;
    uv_prepare_start(&delivery->turn, on_turn);
    return delivery;
}

void delivery_add_serial_port(struct delivery *delivery, const char *path)
{
    links_add_serial_port(delivery->links, path);
}

void delivery_set_maintenance(struct delivery *delivery, const struct maintenance_settings *settings)
{
    delivery_read_clock(delivery);
    delivery->maintenance = *settings;
    delivery->rules.maintenance = maintenance_window_at(settings, delivery->now.wall);
    delivery->maintenance_open = false;
}

void delivery_stop(struct delivery *delivery)
{
    delivery_read_clock(delivery);
    delivery->is_stopping = true;
    report_writer_stop(delivery);
    access_points_stop(delivery);
    links_close(delivery->links);
    uv_close((uv_handle_t *)&delivery->turn, NULL);
    uv_close((uv_handle_t *)&delivery->wake, NULL);
}

void delivery_destroy(struct delivery *delivery)
{
    tag_table_free(&delivery->tag_table);
    alarms_free(&delivery->alarms);
    sessions_free(&delivery->sessions);
    access_points_free(&delivery->access_points);
    report_writer_free(&delivery->report_writer);
    free(delivery);
}

const char *delivery_link_address(const struct delivery *delivery)
{
    return links_address(delivery->links);
}

bool delivery_locate(struct delivery *delivery, uint64_t tag_id)
{
    struct tag *tag = tag_table_find(&delivery->tag_table, tag_id);
    if (!tag)
        return false;
    delivery_read_clock(delivery);
    tag->locate_until_at = delivery->now.steady + LOCATE_PATIENCE_MS;
    tag_advance_soon(delivery, tag);
    return true;
}

bool delivery_send_firmware(struct delivery *delivery, uint64_t tag_id, const struct firmware_image *pending)
{
    struct tag *tag = tag_table_find(&delivery->tag_table, tag_id);
    if (!tag)
        return false;
    if (tag->exchange.operation == OPERATION_FIRMWARE)
        exchange_cancel(tag);
    tag->firmware = pending;
    tag->has_last_firmware_part = tag->refused_firmware = false;
    tag_advance_soon(delivery, tag);
    return true;
}

struct lookup {
    uint64_t tag_id;
    bool is_enrolled;
};

static bool look_up_tag(struct db *db, void *context, struct error *error)
{
    struct lookup *lookup = context;
    struct tag_record record;
    (void)error;
    lookup->is_enrolled = storage_tag(db, lookup->tag_id, &record);
    return true;
}

void delivery_forget_tag(struct delivery *delivery, uint64_t tag_id)
{
    /* The same commit may have enrolled it again. */
    struct lookup lookup = {.tag_id = tag_id};
    struct tag *tag = tag_table_find(&delivery->tag_table, tag_id);
    storage_read_now(delivery->storage, look_up_tag, &lookup, NULL);
    if (tag && !lookup.is_enrolled)
        tag_table_remove(delivery, tag);
}

void delivery_reload_access_points(struct delivery *delivery)
{
    struct error error;
    delivery_read_clock(delivery);
    if (!delivery->is_stopping && !access_points_load(delivery, &error))
        log_error("cannot read the access points", "cause=%s", error.message);
}
