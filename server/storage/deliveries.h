/* What has been sent to tags, and what they have confirmed. */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

#include <stdint.h>

enum {
    SEND_HASH_SIZE = 16
};

struct send {
    uint64_t tag_id;
    uint32_t generation;
    uint32_t check;
    uint8_t hash[SEND_HASH_SIZE];
    const uint8_t *snapshot; /* From storage_send(), it lasts until the next such call. */
    size_t snapshot_size;
};

bool storage_send(struct db *db, uint64_t tag_id, uint32_t generation, struct send *send);
uint32_t storage_last_generation(struct db *db, uint64_t tag_id);

/* Older sends go, but for the one on the glass, `base` and the last few: a tag that turns out to hold a
 * forgotten picture is sent a whole one. Does nothing for a tag that has been deleted. */
void storage_add_send(struct db *db, const struct send *send, uint32_t base);

/* What outlasts a restart of the gateway. All zero for a tag that was never heard. */
struct tag_report {
    int64_t last_seen;
    uint64_t access_point;
    int64_t shown_at;
    int64_t redrawn_revision;
    int64_t counted_since; /* When `refreshes` was 0. */
    uint32_t refreshes;
    uint32_t shown_generation; /* 0 when the picture on the glass is not one of the sends. */
    uint32_t firmware;
    uint32_t capacity;
    uint16_t battery_mv;
    int8_t temperature_c;
    int8_t rssi;
    uint8_t board;
    bool has_rc_clock;
    bool battery_spent;
};

void storage_reports(struct db *db,
                     void (*visit)(void *context, uint64_t tag_id, const struct tag_report *report),
                     void *context);

/* Also deletes the sends before the one shown. Does nothing for a tag that has been deleted. */
void storage_set_report(struct db *db, uint64_t tag_id, const struct tag_report *report);

/* A tag's glass shows what was wanted at a revision. */
struct settlement {
    int64_t revision;
    int64_t product_revision; /* Prices from before this one were superseded. */
    bool shows_product;       /* Else updates to the product keep waiting. */
};

/* Ends the waits of the updates that it satisfies. */
void storage_settle(struct db *db, uint64_t tag_id, const struct settlement *settlement, int64_t now);

/* An update that waits for nothing more has yet to be marked done, with an "update.done" event. */
bool storage_has_finished_updates(struct db *db);
void storage_announce_finished_updates(struct db *db, int64_t now);

/* For gateway_part.prune. */
bool storage_prune_deliveries(struct db *db, int64_t cutoff);
