/* Delivery's loop: before each sleep it advances the tags that are due, and then lets the render queue, the
 * radio, the report writer and the notifier do the work that this has given them. */
#include "server/delivery/delivery.h"

#include "proto/air/radio.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/operation.h"
#include "server/delivery/radio/radio.h"
#include "server/delivery/tag_advance.h"

/* Half of the time by which a timed switch may be early, so that a smaller step cannot make it too early. */
#define CLOCK_JUMP_MS (SWITCH_EARLY_MS / 2)

/* After this long, whoever asked to locate a tag has stopped looking for it. */
#define LOCATE_TIMEOUT_MS (30 * SECOND_MS)

static void mark_every_tag(struct delivery *delivery, bool clock_jumped)
{
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));) {
        enum operation_kind kind = tag->operation.kind;
        if (clock_jumped && (kind == OPERATION_STAGE || kind == OPERATION_ARM))
            operation_cancel(tag);
        if (clock_jumped) {
            tag_record_clock_jump(tag);
            report_writer_end_period(&delivery->report_writer, tag);
        }
        if (tag->contact.has_session)
            due_tags_mark(&delivery->due_tags, tag);
    }
}

/* Deadlines are on the steady clock, so those that stand for a time of day must be set again after the wall
 * clock jumps. The opening of the maintenance window has no deadline of its own, and is noticed here too. */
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
        mark_every_tag(delivery, has_jumped);
}

void delivery_catch_up(struct delivery *delivery)
{
    if (delivery->is_stopping)
        return;
    delivery_read_clock(delivery);
    if (delivery->tag_table.is_behind)
        tag_table_read_changes(delivery);
    /* A tag that is advanced may be a new witness of the time, which can make others due. */
    do {
        if (clock_proof_review(delivery))
            mark_every_tag(delivery, false);
        watch_wall_clock(delivery);
        for (struct tag *tag; (tag = due_tags_take(&delivery->due_tags, delivery->now.steady));) {
            tag_advance(delivery, tag);
            if (tag->subject == SUBJECT_DELETED && tag->saved_revision >= tag->revisions.content)
                tag_table_remove_if_deleted(delivery, tag->id);
        }
    } while (clock_proof_has_news(&delivery->clock_prover));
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
    /* Its write goes first, so that no picture is recorded by a time that the database does not know of. */
    int64_t clock_until = clock_proof_run(delivery);
    render_queue_run(delivery);
    int64_t now = delivery->now.steady;
    int64_t until = earlier(clock_until, radio_run(delivery->radio, delivery->now));
    until = earlier(until, report_writer_run(delivery));
    until = earlier(until, notifier_run(&delivery->notifier, delivery->events, now));
    until = earlier(until, due_tags_next(&delivery->due_tags, now));
    uv_update_time(delivery->loop);
    uv_timer_start(&delivery->wake, on_wake, (uint64_t)later(until - now, 1), 0);
}

static void on_commit(void *context)
{
    struct delivery *delivery = context;
    if (delivery->is_stopping)
        return;
    delivery_read_clock(delivery);
    tag_table_read_changes(delivery);
}

struct delivery *delivery_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                const struct delivery_options *options, struct error *error)
{
    struct delivery *delivery = xmalloc(sizeof *delivery);
    *delivery = (struct delivery){
        .loop = loop,
        .storage = storage,
        .events = events,
        .rules = {.cycle_ms = ((int64_t)AIR_SLOT_US << options->cycle_log2) / 1000,
                  .status_period_ms = options->status_period_s * SECOND_MS},
    };
    due_tags_init(&delivery->due_tags);
    render_queue_init(&delivery->render_queue);
    report_writer_init(&delivery->report_writer, &delivery->tag_table.tags);
    delivery->radio = radio_new(&(struct radio_setup){
        .storage = storage,
        .tags = &delivery->tag_table.tags,
        .due_tags = &delivery->due_tags,
        .notifier = &delivery->notifier,
        .cycle_log2 = options->cycle_log2,
        .cycle_ms = delivery->rules.cycle_ms,
        .status_period_ms = delivery->rules.status_period_ms,
    });
    delivery->transport = radio_transport(delivery->radio);
    delivery_read_clock(delivery);
    if (!tag_table_load(delivery, error) || !clock_proof_load(delivery, error) ||
        !radio_open(delivery->radio, loop, options->link_listen, error)) {
        delivery_destroy(delivery);
        return NULL;
    }
    log_info("listening for access points", "link=%s tags=%zu", radio_link_address(delivery->radio),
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
    radio_add_serial_port(delivery->radio, path);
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
    delivery_catch_up(delivery); /* So that the last statuses are among what is saved. */
    delivery->is_stopping = true;
    clock_proof_stop(delivery);
    report_writer_stop(delivery);
    radio_stop(delivery->radio);
    uv_close((uv_handle_t *)&delivery->turn, NULL);
    uv_close((uv_handle_t *)&delivery->wake, NULL);
}

void delivery_destroy(struct delivery *delivery)
{
    radio_free(delivery->radio);
    tag_table_free(&delivery->tag_table);
    due_tags_free(&delivery->due_tags);
    report_writer_free(&delivery->report_writer);
    clock_proof_free(&delivery->clock_prover);
    free(delivery);
}

const char *delivery_link_address(const struct delivery *delivery)
{
    return radio_link_address(delivery->radio);
}

bool delivery_locate(struct delivery *delivery, uint64_t tag_id)
{
    struct tag *tag = tag_table_find(&delivery->tag_table, tag_id);
    if (!tag)
        return false;
    tag->locate_until_at = clock_steady() + LOCATE_TIMEOUT_MS;
    due_tags_mark(&delivery->due_tags, tag);
    return true;
}

void delivery_send_firmware(struct delivery *delivery, uint64_t tag_id, const struct firmware_image *image)
{
    struct tag *tag = tag_table_find(&delivery->tag_table, tag_id);
    if (!tag)
        return;
    if (tag->operation.kind == OPERATION_FIRMWARE)
        operation_cancel(tag);
    tag->firmware = (struct firmware_transfer){.image = image};
    due_tags_mark(&delivery->due_tags, tag);
}

struct firmware_progress delivery_firmware_progress(const struct delivery *delivery, uint64_t tag_id)
{
    const struct tag *tag = tag_table_find(&delivery->tag_table, tag_id);
    if (!tag)
        return (struct firmware_progress){FIRMWARE_NONE, 0};
    struct firmware_progress progress = {tag->firmware.result, tag->firmware.last_part_sent_at};
    if (tag->firmware.image)
        progress.phase = progress.last_part_sent_at ? FIRMWARE_RESTARTING : FIRMWARE_SENDING;
    return progress;
}

void delivery_forget_tag(struct delivery *delivery, uint64_t tag_id)
{
    delivery_read_clock(delivery);
    tag_table_remove_if_deleted(delivery, tag_id);
}

void delivery_reload_access_points(struct delivery *delivery)
{
    if (!delivery->is_stopping)
        radio_reload_access_points(delivery->radio);
}
