#include "server/attention/attention.h"

#include "server/attention/announcer.h"
#include "server/attention/sources.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/metrics.h"

#define PAUSE_MS SECOND_MS

struct attention {
    struct attention_services services;
    uv_timer_t timer;
    int64_t started_at;
    bool is_stopping;
    struct announcer announcer;
    struct attention_items list;

    /* While a pass runs. */
    struct attention_pass pass;
    struct attention_items next;
};

static void ask_sources_on_loop(struct attention *attention)
{
    attention->pass =
        (struct attention_pass){&attention->services, &attention->announcer, clock_now(),
                                clock_steady() - attention->started_at, .list = &attention->next};
    for (const struct attention_source *const *source = attention_sources; *source; source++)
        if ((*source)->on_loop)
            (*source)->on_loop(&attention->pass);
}

static bool ask_sources_in_job(struct db *db, void *context, struct error *error)
{
    struct attention *attention = context;
    (void)error;
    for (const struct attention_source *const *source = attention_sources; *source; source++)
        if ((*source)->in_read_job)
            (*source)->in_read_job(&attention->pass, db);
    attention_sort(&attention->next);
    return true;
}

static bool look_the_same(const struct attention_items *a, const struct attention_items *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = attention_items_match(&a->items[i], &b->items[i]);
    return same;
}

/* A list that lacks what the database could not give would say that those shelves are right, so after a
 * failure the last one stays. */
static void end_pass(struct attention *attention, bool is_complete)
{
    free(attention->pass.tags);
    if (!is_complete || attention->pass.is_incomplete) {
        attention_items_free(&attention->next);
        return;
    }
    announcer_follow(&attention->announcer, &attention->next, attention->pass.now);
    bool has_changed = !look_the_same(&attention->list, &attention->next);
    attention_items_free(&attention->list);
    attention->list = attention->next;
    attention->next = (struct attention_items){0};
    if (has_changed)
        events_publish(attention->services.events, "attention.changed",
                       json_pack("{sI}", "total", (json_int_t)attention->list.count));
}

static void begin_pass(uv_timer_t *timer);

static void on_read(void *context, const struct error *error)
{
    struct attention *attention = context;
    end_pass(attention, !error && !attention->is_stopping);
    if (!attention->is_stopping)
        uv_timer_start(&attention->timer, begin_pass, PAUSE_MS, 0);
}

static void begin_pass(uv_timer_t *timer)
{
    struct attention *attention = timer->data;
    ask_sources_on_loop(attention);
    storage_read(attention->services.storage, ask_sources_in_job, on_read, attention);
}

struct attention *attention_start(const struct attention_services *services, struct error *error)
{
    struct attention *attention = xmalloc(sizeof *attention);
    *attention = (struct attention){.services = *services, .started_at = clock_steady()};
    if (!announcer_load(&attention->announcer, services->storage, error)) {
        attention_destroy(attention);
        return NULL;
    }
    ask_sources_on_loop(attention);
    end_pass(attention, storage_read_now(services->storage, ask_sources_in_job, attention, NULL));
    uv_timer_init(services->loop, &attention->timer);
    attention->timer.data = attention;
    uv_timer_start(&attention->timer, begin_pass, PAUSE_MS, 0);
    return attention;
}

void attention_stop(struct attention *attention)
{
    attention->is_stopping = true;
    uv_close((uv_handle_t *)&attention->timer, NULL);
}

void attention_destroy(struct attention *attention)
{
    announcer_free(&attention->announcer);
    attention_items_free(&attention->list);
    free(attention);
}

const struct attention_items *attention_list(const struct attention *attention)
{
    return &attention->list;
}

void attention_metrics(const struct attention *attention, struct buffer *out)
{
    size_t counts[ATTENTION_KIND_COUNT] = {0};
    size_t showing_less = 0;
    for (size_t i = 0; i < attention->list.count; i++) {
        counts[attention->list.items[i].kind]++;
        showing_less += attention->list.items[i].group == GROUP_SHOWS_LESS;
    }
    metrics_family(out, "attention", "gauge", "Items on the work list by kind");
    for (int kind = 0; kind < ATTENTION_KIND_COUNT; kind++)
        metrics_sample(out, "attention", "kind", attention_kind_names[kind], (double)counts[kind]);
    metrics_gauge(out, "shelves_showing_less",
                  "Shelves on the work list that show less than the price in force", (double)showing_less);
}
