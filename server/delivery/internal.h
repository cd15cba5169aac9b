/* The state that delivery's files share. Each member below `now` belongs to the file of its name. */
#pragma once

#include "server/delivery/clock_proof.h"
#include "server/delivery/delivery.h"
#include "server/delivery/due_tags.h"
#include "server/delivery/notifier.h"
#include "server/delivery/reconcile.h"
#include "server/delivery/render_queue.h"
#include "server/delivery/report_writer.h"
#include "server/delivery/tag_table.h"
#include "server/delivery/transport.h"

struct delivery {
    uv_loop_t *loop;
    struct storage *storage;
    struct events *events;
    struct radio *radio;
    struct transport *transport; /* The radio's, which every tag uses. */
    uv_prepare_t turn;
    uv_timer_t wake;
    int64_t last_join_at; /* When any tag last began a session. */
    bool is_stopping;
    struct maintenance_settings maintenance;
    struct delivery_rules rules;
    int64_t clock_offset;  /* The wall clock less the steady one, when the deadlines were set. */
    bool maintenance_open; /* Whether the maintenance window was open when the deadlines were set. */
    struct moment now;

    struct tag_table tag_table;
    struct due_tags due_tags;
    struct render_queue render_queue;
    struct report_writer report_writer;
    struct notifier notifier;
    struct clock_prover clock_prover;
};

/* Every callback from the loop starts with this, so that all it decides is for one instant. */
static inline void delivery_read_clock(struct delivery *delivery)
{
    delivery->now = moment_now();
}
