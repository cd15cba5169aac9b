/* What has been sent to tags, what they have reported, and the updates that this completes. For jobs. */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

#include <stdint.h>

enum {
    SEND_HASH_SIZE = 16,
    HELD_GENERATIONS = 4, /* The current picture and three staged ones. */
};

/* One picture that was sent to a tag. It is committed before it leaves. */
struct send {
    uint64_t tag_id;
    uint32_t generation;
    uint32_t check;               /* The checksum by which the tag reports this picture. */
    uint8_t hash[SEND_HASH_SIZE]; /* Of the pixels. */
    const uint8_t *snapshot;      /* What the tag then holds. Lasts until the next storage_send(). */
    size_t snapshot_size;
    int64_t switch_time; /* For which it is staged; else 0. storage_send() does not read it. */
};

bool storage_send(struct db *db, uint64_t tag_id, uint32_t generation, struct send *send);
uint32_t storage_last_generation(struct db *db, uint64_t tag_id);

/* As in the tag's stored report; 0 if it has none. */
uint32_t storage_shown_generation(struct db *db, uint64_t tag_id);

/* Adds the send, and deletes the tag's older ones except the one on the glass, the generations that the tag
 * holds and the last few dozen. Of the latter, all but a few lose their snapshots. A tag that turns out to
 * hold a picture with no snapshot is sent a whole diff. Does nothing for a tag that has been deleted. */
void storage_add_send(struct db *db, const struct send *send, const uint32_t held[HELD_GENERATIONS]);

/* A tag's uptime at an instant. All zero when there is no such reading. */
struct uptime_reading {
    int64_t time;
    uint32_t seconds;
    uint8_t boot_id;
};

/* The part of a tag's last status that is kept across restarts. All zero for a tag that was never heard. */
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
    struct uptime_reading uptime;
};

void storage_reports(struct db *db,
                     void (*visit)(void *context, uint64_t tag_id, const struct tag_report *report),
                     void *context);

/* Also deletes the sends before the one shown. Does nothing for a tag that has been deleted. */
void storage_set_report(struct db *db, uint64_t tag_id, const struct tag_report *report);

/* What a tag's glass has been confirmed to show, in the terms of struct tag_revisions. */
struct shown_revisions {
    int64_t revision;         /* Every change up to this one is on the glass. */
    int64_t product_revision; /* Prices from before this one were replaced before they showed. */
    bool shows_product;       /* Else updates to the product keep waiting. */
};

/* Marks the tag as shown, or as superseded, in each update that was waiting for these revisions. */
void storage_record_shown(struct db *db, uint64_t tag_id, const struct shown_revisions *shown, int64_t now);

/* Whether some update waits for no more labels or was withdrawn, but has not been announced. */
bool storage_has_finished_updates(struct db *db);
/* Marks those updates, and emits "update.done" or "update.withdrawn" for each. */
void storage_mark_updates_done(struct db *db, int64_t now);

/* Deletes some of the updates and hourly counts from before `cutoff`. True if there may be more. */
bool storage_prune_deliveries(struct db *db, int64_t cutoff);
