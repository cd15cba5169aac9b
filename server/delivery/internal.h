/* The state that delivery's files share. Each member below `now` belongs to the file of its name. */
#pragma once

#include "server/delivery/delivery.h"
#include "server/delivery/due_tags.h"
#include "server/delivery/notifier.h"
#include "server/delivery/radio/access_points.h"
#include "server/delivery/radio/sessions.h"
#include "server/delivery/reconcile.h"
#include "server/delivery/render_queue.h"
#include "server/delivery/report_writer.h"
#include "server/delivery/tag_table.h"

struct delivery {
    uv_loop_t *loop;
    struct storage *storage;
    struct events *events;
    struct links *links;
    uv_prepare_t turn;
    uv_timer_t wake;
    bool is_stopping;
    unsigned cycle_log2;
    struct maintenance_settings maintenance;
    struct delivery_rules rules;
    int64_t clock_offset;  /* Wall less steady, when the alarms were set. */
    bool maintenance_open; /* The same for the window. */
    uint32_t exchanges_begun;
    struct moment now;

    struct tag_table tag_table;
    struct alarms alarms;
    struct sessions sessions;
    struct access_points access_points;
    struct render_queue render_queue;
    struct report_writer report_writer;
    struct notifier notifier;
};

/* Sets `now`. Every callback from the loop starts with this, and nothing else reads a clock. */
void delivery_read_clock(struct delivery *delivery);
