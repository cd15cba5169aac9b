/* All that the gateway knows of one tag. The roster owns it, and it owns its parcel and its offer. */
#pragma once

#include "proto/air/session.h"
#include "server/delivery/firmware_transfer.h"
#include "server/delivery/tag_state.h"
#include "server/storage/deliveries.h"
#include "server/storage/tags.h"

#include <sys/queue.h>

/* The present, on both clocks of server/base/clock.h. Below, a name that ends in _at is on the steady
 * clock, and one that ends in _time on the wall clock. */
struct moment {
    int64_t wall;
    int64_t steady;
};

static inline int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

enum urgency {
    URGENCY_AT_ONCE, /* Locate, and the welcome of a tag that joins. */
    URGENCY_SINGLE,  /* A change to a few tags, which somebody may be standing in front of. */
    URGENCY_BULK,    /* Prices in bulk, and routine polls. */
    URGENCY_FIRST,   /* First pictures, and new templates. */
    URGENCY_SPARE,   /* Maintenance and firmware. */
    URGENCY_COUNT,
};

/* Equal hashes mean equal pixels. */
struct picture_hash {
    uint8_t bytes[SEND_HASH_SIZE];
};

/* A generation that the tag holds or may come to hold. */
struct known_picture {
    uint32_t generation;
    uint32_t check;
    struct picture_hash hash;
    bool is_unknown; /* The database has no such send, so there is no hash. */
};

enum staging {
    STAGING_UNKNOWN, /* The label that follows has not been drawn yet. */
    STAGING_NONE,    /* It cannot or need not be staged. */
    STAGING_WANTED,
};

/* What the tag should show, as of some revisions. */
struct plan {
    bool exists;
    bool for_spent_battery;
    bool is_blank;
    bool has_warnings;
    bool is_unsendable; /* Not even a label without a price fits the tag's flash. */
    struct tag_revisions revisions;
    struct picture_hash hash;
    enum tag_reason fault;
    int64_t end_time; /* When the label changes by itself; 0 for never. */
    enum staging staging;
    struct picture_hash next_hash;
};

/* An update, encoded and committed, on its way to the tag. */
struct encoded_picture {
    struct known_picture picture;
    struct plan plan;
    bool is_staged;
    bool is_whole;
    uint32_t base_generation;
    uint32_t base_check;
    uint8_t *bytes;
    size_t size;
};

enum operation_kind {
    OPERATION_NONE,
    OPERATION_POLL,
    OPERATION_PING,
    OPERATION_LOCATE,
    OPERATION_PICTURE,
    OPERATION_REFRESH,
    OPERATION_STAGE, /* And arm. */
    OPERATION_ARM,
    OPERATION_WITHDRAW,
    OPERATION_FIRMWARE,
};

/* Some commands, then polls until a status tells what became of them. A tag has one at a time. */
struct exchange {
    enum operation_kind operation;
    enum urgency urgency;
    uint32_t serial; /* Tells its jobs from those of exchanges before it. */
    uint16_t commands;
    uint16_t sealed;
    uint8_t sends_out;
    uint8_t flags;
    uint8_t failures;
    bool is_queued;
    bool is_eager; /* The poll follows the commands without waiting for the refresh. */
    bool is_polling;
    bool has_reached; /* The tag has acknowledged a command. */
    bool was_cut_short;
    bool began_outdated;
    uint32_t first_offset;
    uint32_t generation;
    int64_t switch_time;
    int64_t redraw_revision;
    int64_t poll_at;
};

/* A session that has been offered in a welcome, and counts once a status comes under it. */
struct pending_session {
    struct air_session session;
    struct air_join join;
    uint8_t welcome[AIR_WELCOME_BYTES];
};

/* A little less than a tag listens to every beacon after a message. */
#define AWAKE_MS 300

/* For `armed_time`: the tag counts down to an instant that was set by another run of the gateway, or
 * by a clock that has since jumped. */
#define ARMED_FOR_UNKNOWN_TIME 1

struct tag {
    /* What the operator has said. */
    uint64_t id;
    const struct panel *panel;
    uint8_t key[AES_KEY_BYTES];
    struct tag_revisions revisions;
    enum tag_subject subject;
    bool wants_partial_refresh;

    /* What the tag has said. `status` counts only while there is a session. */
    struct tag_report report;
    struct air_status status;
    int64_t heard_at;
    int64_t expected_at; /* Since when a tag with no session has been waited for. */
    uint8_t flat_readings;

    struct access_point *access_point; /* NULL while there is no session. */
    struct air_session session;
    struct pending_session *pending;
    bool is_cut_off; /* Its access point is not connected. */
    bool is_silent;
    bool awaits_first_status; /* Its session was resumed. */
    /* Counters of the last command about pictures, and of the last that alters the glass at once. Until the
     * tag has handled one as high, that command may still take effect. */
    uint32_t fence;
    uint32_t glass_fence;
    int64_t awake_until_at;
    int64_t deaf_until_at;
    int64_t armed_time;   /* The earliest at which it may switch by itself; 0 if it will not. */
    int64_t arm_known_at; /* When the tag confirmed that very time; 0 if it has not. */
    int64_t troubled_at;

    struct plan plan;
    struct known_picture pictures[4];
    struct encoded_picture *outgoing;
    struct exchange exchange;
    enum urgency urgency; /* Of what it lacks; URGENCY_COUNT when that is nothing. */
    uint8_t refusals;
    uint8_t partials_left;
    bool is_planning;
    bool could_not_store;
    int64_t retry_at;
    int64_t gathered_at; /* Changes that come before this share a refresh. */
    int64_t locate_until_at;
    int64_t maintained_time;
    const struct firmware_image *firmware;
    bool has_last_firmware_part;
    bool refused_firmware;

    struct settlement settlement; /* The latest, which is on the disk once `settled_revision` says so. */
    int64_t settled_revision;
    int64_t report_saved_at;
    struct tag_state state;

    /* Its places in the containers of alarms.c, studio.c, scheduler.c and ledger.c. */
    size_t alarm;
    enum urgency render_urgency;
    bool is_in_render_queue;
    bool is_unsaved;
    bool is_deleted;
    TAILQ_ENTRY(tag) render_place;
    TAILQ_ENTRY(tag) scheduler_place;
    TAILQ_ENTRY(tag) unsaved_place;
};

TAILQ_HEAD(tag_queue, tag);

void encoded_picture_free(struct encoded_picture *outgoing);

/* The wall clock has been set, and what was worked out from it no longer holds. */
void tag_handle_clock_jump(struct tag *tag);

bool hashes_equal(const struct picture_hash *a, const struct picture_hash *b);

/* What the status names as the current and the staged picture; NULL when that is not among `pictures`. */
const struct known_picture *tag_current_picture(const struct tag *tag);
const struct known_picture *tag_staged_picture(const struct tag *tag);

void tag_remember_picture(struct tag *tag, const struct known_picture *picture);

/* Whether a picture, which may be NULL or foreign, has these pixels. */
bool picture_is(const struct known_picture *picture, const struct picture_hash *hash);
