/* All that delivery knows of one tag, for the loop's thread. The tag table owns the struct, and the struct
 * owns its outgoing picture. docs/delivery.md explains how the members work together. */
#pragma once

#include "proto/air/message.h"
#include "server/base/clock.h"
#include "server/delivery/firmware_transfer.h"
#include "server/delivery/switch_plan.h"
#include "server/delivery/tag_state.h"
#include "server/storage/deliveries.h"
#include "server/storage/label_history.h"
#include "server/storage/tags.h"

#include <sys/queue.h>

/* The present, in milliseconds on both clocks of server/base/clock.h. Throughout delivery, a name that ends
 * in _at is on the steady clock, and one that ends in _time on the wall clock. */
struct moment {
    int64_t wall;
    int64_t steady;
};

static inline struct moment moment_now(void)
{
    return (struct moment){clock_now(), clock_steady()};
}

static inline int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* The order in which work is rendered and sent, most urgent first. */
enum urgency {
    URGENCY_AT_ONCE,     /* Locate, and the welcome of a tag that joins. */
    URGENCY_SINGLE,      /* A change to a few tags, which somebody may be standing in front of. */
    URGENCY_BULK,        /* Prices in bulk, and routine polls. */
    URGENCY_NEW_PICTURE, /* Large pictures in bulk: first ones, and those of a new template. */
    URGENCY_SPARE,       /* Maintenance and firmware. */
    URGENCY_COUNT,
};

/* A status names a picture only by its generation and check. This says which pixels those stand for. */
struct known_picture {
    uint32_t generation;
    uint32_t check;
    struct picture_hash hash;
    bool is_unrecorded; /* The database has no such picture, as after a restore, so `hash` means nothing. */
    /* For which it was staged; else 0. It is never armed for another instant, so that after a restart a tag
     * that shows it proves this one. */
    int64_t switch_time;
};

/* What the tag should show, as the planner found it in the database. */
struct plan {
    bool exists;
    bool for_spent_battery;
    bool is_blank;    /* The tag is in storage mode. */
    bool is_ahead;    /* The tag holds something newer than the database, and is left as it is. */
    bool omits_price; /* It is a product's label, and no fault, but has no price. */
    bool has_warnings;
    bool is_unsendable;             /* Not even a label without a price fits the tag's flash. */
    struct tag_revisions revisions; /* The tag's, when the plan was made. */
    struct picture_hash hash;
    enum tag_reason fault; /* Why the label lacks its price; else REASON_NONE. */
    int64_t end_time;      /* When the label changes by itself; 0 for never. */
    struct switch_plan coming;
};

/* A diff that is recorded in the database, and ready to be sent. */
struct encoded_picture {
    struct known_picture picture;
    struct plan plan;
    bool is_staged;        /* It is a coming label, not the present one, */
    unsigned staged_place; /* and goes behind this many staged pictures. */
    bool is_whole;         /* Otherwise it fits only a tag that holds the base below. */
    uint32_t base_generation;
    uint32_t base_check;
    uint8_t *bytes;
    size_t size;
};

enum operation_kind {
    OPERATION_NONE,
    OPERATION_POLL,     /* Ask for a status. */
    OPERATION_PING,     /* Make sure that no earlier command can still take effect. */
    OPERATION_LOCATE,   /* Flash the LED. */
    OPERATION_PICTURE,  /* Send the outgoing picture, to be shown at once. */
    OPERATION_REFRESH,  /* Redraw the picture that the tag holds. */
    OPERATION_STAGE,    /* Send the outgoing picture for later, and perhaps count down to it. */
    OPERATION_ARM,      /* Set the countdowns, and drop the staged pictures behind them. */
    OPERATION_WITHDRAW, /* Drop the staged pictures. */
    OPERATION_FIRMWARE, /* Send the next piece of the firmware image. */
};

/* What an operation arms, for the tag's first staged pictures. */
struct countdowns {
    unsigned count;
    int64_t times[AIR_MAX_STAGED];
    bool ends_offer[AIR_MAX_STAGED];
};

/* One thing that a transport has been asked to do. A tag has one at a time. */
struct operation {
    /* Set before the start. Only the urgency may change afterwards. */
    enum operation_kind kind;
    enum urgency urgency;
    uint8_t flags;            /* Of enum air_command_flag. */
    bool began_outdated;      /* The plan was already outdated, so that is no reason to cancel it. */
    uint32_t generation;      /* Of the picture that it sends, or the last that it arms. */
    uint32_t firmware_offset; /* Where in the image to go on. */
    struct countdowns countdowns;
    int64_t redraw_revision; /* The request to redraw that it satisfies. */

    /* The transport keeps these up to date. */
    struct operation_progress {
        bool has_sent;    /* A command has left the gateway. */
        bool has_reached; /* The tag has acknowledged one. */
        bool has_arrived; /* It has acknowledged them all. */
        bool has_failed;  /* A command or a poll went unanswered. */
        bool has_ended;   /* The transport has nothing more to do for it. */
        bool was_handled; /* It ended with the tag having carried out every command. */
    } progress;
};

/* What the transport knows of the tag. Only the transport writes it, except where noted. */
struct contact {
    bool has_session;
    bool is_cut_off;          /* It has a session, but its access point is not connected. */
    bool is_silent;           /* It has stopped answering. */
    bool awaits_first_status; /* Its session was resumed, and `status` is still empty. */
    bool has_new_session;     /* Since the tag was last advanced, which clears it. */
    bool has_new_status;      /* Since the tag was last advanced, which clears it. */
    uint8_t poll_spread;      /* Differs from tag to tag, so that their routine polls do not come together. */
    uint64_t access_point;    /* The id of the one that it was last heard through. */
    struct air_status status; /* The latest. It counts only while there is a session. */
    int64_t heard_at;
    int64_t expected_at; /* Since when a tag with no session has been waited for. */

    /* Commands are numbered, and a tag accepts only rising numbers. So a command that was sent may still
     * take effect until `status.handled` has reached its number. */
    uint32_t last_picture_command; /* The last that could change what the tag holds or will show. */
    uint32_t last_glass_command;   /* The last of those that changes the glass at once. */
};

/* Sending one firmware image to the tag. */
struct firmware_transfer {
    const struct firmware_image *image; /* NULL when there is none to send, or the transfer has ended. */
    enum firmware_phase result;         /* How it ended; FIRMWARE_NONE until then. */
    bool was_refused;
    bool has_sent_last_part;   /* In the latest operation. The transport sets this and the next. */
    int64_t last_part_sent_at; /* In any operation; 0 for never. */
};

/* For `armed_time`: the tag counts down to an instant that was set by another run of the gateway, or
 * by a clock that has since jumped. It lies in the past, so the tag counts as about to switch. */
#define ARMED_FOR_UNKNOWN_TIME 1

/* The current picture, the staged ones, the outgoing one, and one that was cancelled but may still arrive. */
#define TAG_KNOWN_PICTURES (AIR_MAX_STAGED + 3)

struct tag {
    /* From the database. */
    uint64_t id;
    const struct panel *panel;
    uint8_t key[AES_KEY_BYTES];
    struct tag_revisions revisions;
    enum tag_subject subject;
    bool wants_partial_refresh;

    struct transport *transport;
    void *transport_data; /* The transport's own. */
    struct contact contact;

    /* Concluded from its statuses. */
    struct tag_report report;
    struct glass_period glass; /* Of the picture that it last confirmed in this run; all zero for none. */
    uint8_t flat_readings;     /* Statuses in a row with a flat battery. */
    int64_t error_since_at;    /* Of a refresh error or a flat battery that it still reports; else 0. */
    int64_t armed_time;        /* The earliest at which it may switch by itself; 0 if it will not. */
    int64_t arm_known_at;      /* When the tag confirmed that very time; 0 if it has not. */
    uint32_t armed_generation; /* The last staged picture whose countdown it confirmed then. */

    /* For clock_proof.c. */
    bool is_clock_witness; /* An earlier run has recorded its count, and it has not been heard since. */
    bool disputes_clock;   /* What it has reported waits to be dated until the witnesses have been weighed. */
    bool has_undated_glass;  /* Its report's `shown_at` was set meanwhile, and will be set again. */
    int64_t switched_time;   /* Of the last switch that it had made by then; 0 for none. */
    int64_t switch_drift_ms; /* How early its clock may have made that. */

    /* What it should show, and the work towards that. */
    struct plan plan;
    struct known_picture pictures[TAG_KNOWN_PICTURES];
    struct encoded_picture *outgoing; /* NULL when there is nothing to send. */
    struct operation operation;
    struct firmware_transfer firmware;
    enum urgency urgency;    /* Of the change that it lacks; URGENCY_COUNT when it lacks none. */
    uint8_t refusals;        /* Pictures in a row that it has refused. */
    uint8_t partials_left;   /* Partial refreshes before the next must be a full one. */
    bool is_planning;        /* The render queue is working on it. */
    bool could_not_store;    /* The last plan failed because the database did. */
    int64_t retry_at;        /* After a failure, pictures wait until then. */
    int64_t send_from_at;    /* A picture waits until then, so that quick changes share one refresh. */
    int64_t locate_until_at; /* A request to flash the LED is tried until then. */
    int64_t maintained_time; /* Of the last refresh that changed no picture. */

    /* What is told to others. */
    struct shown_revisions shown; /* The latest revision that the glass has shown, */
    int64_t saved_revision;       /* and the latest for which that is on the disk. */
    int64_t report_saved_at;
    struct tag_state state;
    struct moment doubt_since; /* When its state last began to have a reason. */

    /* Its places in the lists of due_tags.c, render_queue.c and report_writer.c. */
    bool is_due;
    bool is_in_render_queue;
    bool is_unsaved;
    bool is_removed; /* While it was being planned; the render queue frees it afterwards. */
    enum urgency render_urgency;
    size_t deadline_place;
    TAILQ_ENTRY(tag) due_place;
    TAILQ_ENTRY(tag) render_place;
    TAILQ_ENTRY(tag) unsaved_place;
};

TAILQ_HEAD(tag_queue, tag);

void tag_free(struct tag *tag);

/* Takes NULL too. */
void encoded_picture_free(struct encoded_picture *picture);

bool hashes_equal(const struct picture_hash *a, const struct picture_hash *b);

/* Whether a picture, which may be NULL or unrecorded, has these pixels. */
bool picture_is(const struct known_picture *picture, const struct picture_hash *hash);

/* What the status names as the current and a staged picture; NULL when that is not among `pictures`. */
const struct known_picture *tag_current_picture(const struct tag *tag);
const struct known_picture *tag_staged_picture(const struct tag *tag, unsigned place);

/* Whether the status names this generation as current or staged. */
bool status_holds(const struct air_status *status, uint32_t generation);

/* The staged pictures of a tag, by place. One that this run of the gateway did not stage is unrecorded. */
struct staged_pictures {
    unsigned count;
    struct known_picture pictures[AIR_MAX_STAGED];
};

struct staged_pictures tag_staged_pictures(const struct tag *tag);

/* How many of them, from the first, are as planned and can stay. */
unsigned staged_pictures_kept(const struct staged_pictures *staged, const struct switch_plan *plan);

/* Adds to `pictures`, in place of the oldest one that the tag does not hold. */
void tag_remember_picture(struct tag *tag, const struct known_picture *picture);

/* For the transport: a countdown to `switch_time` has been sent, and may or may not arrive. */
void tag_record_countdown_sent(struct tag *tag, int64_t switch_time);

/* The wall clock has been set, so the countdowns and the staged pictures must be worked out again. */
void tag_record_clock_jump(struct tag *tag);
