#include "server/catalog/price_timer.h"

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/catalog/clock.h"
#include "server/catalog/schedule.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"

#include <inttypes.h>

/* How late a scheduled price may start. A tick with nothing to do only compares a few numbers. */
#define TICK_MS 200

/* After a failed write. Long enough not to flood the log while the disk is full. */
#define RETRY_MS (5 * SECOND_MS)

struct price_timer {
    struct storage *storage;
    struct events *events;
    uv_timer_t handle;
    struct clock_watch watch;
    int64_t reached;     /* The instant up to which scheduled prices have been applied. */
    int64_t next_change; /* When the next price starts or ends; 0 for never. */
    bool changed;        /* Products have changed, so those two must be read again. */
    bool writing;
    bool clock_is_behind;
    int64_t retry_at; /* On the steady clock. */
};

static bool read_schedule(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct price_timer *timer = context;
    timer->reached = storage_catalog_clock(db);
    timer->next_change = storage_next_price_change(db);
    return true;
}

/* Beginning a write applies all that has come due, so there is nothing more to do. */
static bool announce_job(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    struct catalog_write write = {.db = db};
    catalog_write_begin(&write, NULL, clock_now());
    return true;
}

static bool rewind_job(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    struct catalog_write write = {.db = db, .author = "clock", .source = "clock"};
    catalog_write_begin(&write, NULL, clock_now());
    catalog_rewind(&write, clock_now());
    return true;
}

static void on_written(void *context, const struct error *error)
{
    struct price_timer *timer = context;
    timer->writing = false;
    timer->changed = !error || timer->changed;
    if (error) {
        log_error("cannot apply scheduled prices", "cause=%s", error->message);
        timer->retry_at = clock_steady() + RETRY_MS;
    }
}

/* Less than a minute behind is an ordinary correction of the clock, and not worth a warning. */
static void check_clock(struct price_timer *timer, int64_t wall)
{
    bool is_behind = timer->reached - wall > MINUTE_MS;
    if (is_behind && !timer->clock_is_behind)
        log_warn("the clock is behind the last price change, so scheduled prices wait", "seconds=%" PRId64,
                 (timer->reached - wall) / SECOND_MS);
    timer->clock_is_behind = is_behind;
}

/* Polls the wall clock, since a timer set for the due time would miss a jump of that clock. */
static void on_tick(uv_timer_t *handle)
{
    struct price_timer *timer = handle->data;
    if (timer->changed) {
        timer->changed = !storage_read_now(timer->storage, read_schedule, timer, NULL);
        events_publish(timer->events, "products.changed", json_object());
    }
    int64_t wall = clock_now();
    bool rewinds = clock_watch_should_rewind(&timer->watch, wall, clock_steady(), timer->reached);
    bool is_due =
        timer->next_change != 0 && (timer->next_change <= wall || timer->next_change <= timer->reached);
    check_clock(timer, wall);
    if (timer->writing || clock_steady() < timer->retry_at || (!rewinds && !is_due))
        return;
    timer->writing = true;
    storage_write(timer->storage, rewinds ? rewind_job : announce_job, on_written, timer);
}

struct price_timer *price_timer_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                      struct error *error)
{
    struct price_timer *timer = xmalloc(sizeof *timer);
    *timer = (struct price_timer){.storage = storage, .events = events, .handle.data = timer};
    if (!storage_read_now(storage, read_schedule, timer, error)) {
        free(timer);
        return NULL;
    }
    uv_timer_init(loop, &timer->handle);
    uv_timer_start(&timer->handle, on_tick, 0, TICK_MS);
    return timer;
}

void price_timer_products_changed(struct price_timer *timer)
{
    timer->changed = true;
}

bool price_timer_clock_is_behind(const struct price_timer *timer)
{
    return timer->clock_is_behind;
}

void price_timer_stop(struct price_timer *timer)
{
    uv_close((uv_handle_t *)&timer->handle, NULL);
}

void price_timer_destroy(struct price_timer *timer)
{
    free(timer);
}
