/* The state that delivery's files share. Each member below `now` belongs to the file of its name. */
#pragma once

#include "server/delivery/access_points.h"
#include "server/delivery/alarms.h"
#include "server/delivery/bulletin.h"
#include "server/delivery/delivery.h"
#include "server/delivery/ledger.h"
#include "server/delivery/reconcile.h"
#include "server/delivery/roster.h"
#include "server/delivery/sessions.h"
#include "server/delivery/studio.h"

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
    struct rules rules;
    int64_t clock_offset;  /* Wall less steady, when the alarms were set. */
    bool maintenance_open; /* The same for the window. */
    uint32_t exchanges_begun;
    struct moment now;

    struct roster roster;
    struct alarms alarms;
    struct sessions sessions;
    struct access_points access_points;
    struct studio studio;
    struct ledger ledger;
    struct bulletin bulletin;
};

/* Sets `now`. Every callback from the loop starts with this, and nothing else reads a clock. */
void delivery_read_clock(struct delivery *delivery);
