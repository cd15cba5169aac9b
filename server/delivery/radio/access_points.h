/* The access points, registered or found on a serial port, and what their peers say. It owns them. */
#pragma once

#include "server/delivery/radio/scheduler.h"
#include "server/storage/access_points.h"

struct access_point {
    uint64_t id;
    bool has_key;
    uint8_t key[LINK_KEY_BYTES];
    struct link_cell cell;
    struct peer_hello hello;
    int64_t seen_time;
    size_t tag_count;
    bool is_listed; /* For a reload: the database still has it. */

    /* The slot of its last heartbeat, and when that began. Jobs wait until there has been one. */
    bool has_slot;
    uint16_t slot;
    int64_t slot_at;

    struct scheduler scheduler;
    LIST_ENTRY(access_point) next;
};

struct access_points {
    LIST_HEAD(, access_point) all;
    uint16_t next_cell;
    int64_t heartbeat_at;
};

struct links_owner access_points_as_link_owner(struct delivery *delivery);

/* Takes in the database's list, and closes the link of any whose key is no longer good. */
bool access_points_load(struct delivery *delivery, struct error *error);

struct access_point *access_points_find(const struct access_points *access_points, uint64_t id);

/* Heartbeats and jobs. Gives the time at which it next has something to do. */
int64_t access_points_run(struct delivery *delivery);

/* Records when each was last seen, and lets go of its peer. */
void access_points_stop(struct delivery *delivery);
void access_points_free(struct access_points *access_points);

/* The channel for a new one, in a write job. */
uint8_t access_points_choose_channel(struct db *db);
