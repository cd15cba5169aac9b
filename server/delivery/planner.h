/* Works out what one tag should show, and encodes the picture that it lacks. It runs in the worker pool, on a
 * copy of what the loop knows, and changes nothing but its job. */
#pragma once

#include "server/catalog/settings.h"
#include "server/delivery/tag.h"

struct plan_job {
    /* The input. */
    uint64_t tag_id;
    struct air_status status;
    struct staged_pictures staged;
    int64_t start_revision; /* The database's, when the gateway started. */
    bool battery_spent;
    bool needs_whole_picture;

    /* The tag's last plan, and then the new one. That does not exist if the tag has been deleted. */
    struct plan plan;

    /* The rest of the result. The caller owns `outgoing` and `snapshot`. */
    struct known_picture current;     /* What the picture that the status names turned out to be. */
    struct encoded_picture *outgoing; /* NULL when the tag lacks nothing. */
    uint8_t *snapshot;                /* What the tag will hold once it has taken `outgoing`. */
    size_t snapshot_size;
    struct label_summary outgoing_summary;
    /* Of the current picture, where the database has none or another for the same pixels. Else its kind is
     * SUMMARY_UNKNOWN. */
    struct label_summary current_summary;
};

/* One job encodes one picture at most: the present label, or else a coming one, for staging. */
void planner_run(struct db *db, const struct catalog_settings *settings, int64_t wall, struct plan_job *job);
