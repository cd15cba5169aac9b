/* Drawing the label that a tag should show, from a job's view of the database. For any thread. */
#pragma once

#include "server/catalog/settings.h"
#include "server/render/render.h"
#include "server/storage/tags.h"

/* All is borrowed. */
struct label_request {
    const struct tag_record *tag;
    const struct catalog_settings *settings;
    bool without_price; /* As for a tag whose battery is spent. */
    int64_t at;         /* The instant whose price it shows. */
};

/* The caller passes the result to label_free(). */
struct label *label_draw(struct db *db, const struct label_request *wanted);

/* The same for this instant; NULL when there is no such tag. */
struct label *label_draw_now(struct db *db, uint64_t tag_id, bool battery_spent, int64_t wall);

/* The first instant after the request's at which the label changes by itself; 0 for never. */
int64_t label_end_time(struct db *db, const struct label_request *wanted);
