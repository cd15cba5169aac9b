/* The state that the files of this folder share. The radio owns all of it. */
#pragma once

#include "proto/air/session.h"
#include "server/delivery/radio/radio.h"
#include "server/delivery/radio/scheduler.h"

struct access_point {
    uint64_t id;
    bool has_key; /* One that was found on a serial port has none. */
    uint8_t key[LINK_KEY_BYTES];
    struct link_cell cell;
    struct peer_hello hello;
    int64_t seen_time;
    size_t tag_count;
    bool is_listed; /* During a reload: the database still has it. */

    /* The slot of its last heartbeat, and when that began. Jobs wait until there has been one. */
    bool has_slot;
    uint16_t slot;
    int64_t slot_at;

    struct scheduler scheduler;
    size_t exchanges; /* Under way with its tags. */
    LIST_ENTRY(access_point) next;
};

/* How an operation is carried out: some commands, then polls until a status tells what became of them. */
struct exchange {
    uint32_t serial;   /* Tells its jobs from those of earlier exchanges; 0 while there is no exchange. */
    uint16_t commands; /* In all. */
    uint16_t sealed;   /* So far. */
    uint8_t sends_out; /* Commands that the access point is still trying to deliver. */
    uint8_t failures;
    bool is_eager; /* It spends air time to save time: it sends ahead, and polls during the refresh. */
    bool is_polling;
    bool was_cut_short; /* A command was not delivered, so the rest are not sent. */
    int64_t poll_at;
};

/* A session whose welcome has been sent. It replaces the tag's present one once a status comes under it. */
struct pending_session {
    struct air_session session;
    struct air_join join;
    uint8_t welcome[AIR_WELCOME_BYTES];
};

/* A tag's `transport_data`. */
struct radio_tag {
    struct tag *tag;
    struct access_point *access_point; /* NULL while there is no session. */
    struct air_session session;
    struct pending_session *pending; /* NULL unless the tag is joining. */
    struct exchange exchange;
    struct scheduler_entry entry;
    int64_t awake_until_at; /* It listens to every beacon until then, not just to one a cycle. */
    int64_t deaf_until_at;  /* It may be refreshing or restarting until then, and so not answer. */
};

struct radio {
    struct transport transport;
    struct radio_setup setup;
    struct links *links;

    /* For access_points.c. */
    LIST_HEAD(, access_point) access_points;
    uint16_t next_cell;
    int64_t heartbeat_at;
    bool must_reload; /* The last reload failed, so any key may have been revoked. */
    bool is_stopping;

    /* For sessions.c. */
    struct map addresses; /* From an air address to the radio_tag with a session there, or a pending one. */
    struct map suspended; /* By tag id. */
    int64_t sweep_at;
    uint64_t sessions_begun;
    uint64_t frames_refused;

    /* For exchange.c. */
    uint32_t last_serial;
};

/* NULL when no such tag is enrolled. */
static inline struct radio_tag *radio_find_tag(const struct radio *radio, uint64_t id)
{
    const struct tag *tag = map_get(radio->setup.tags, &id, sizeof id);
    return tag ? tag->transport_data : NULL;
}

/* NULL when there is none with this id. */
static inline struct access_point *radio_find_access_point(const struct radio *radio, uint64_t id)
{
    struct access_point *access_point;
    LIST_FOREACH (access_point, &radio->access_points, next) {
        if (access_point->id == id)
            return access_point;
    }
    return NULL;
}

/* Has delivery advance the tag. */
static inline void radio_mark_due(struct radio *radio, struct radio_tag *remote)
{
    due_tags_mark(radio->setup.due_tags, remote->tag);
}
