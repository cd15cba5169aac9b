/* Drawing the label that a tag should show, from a job's view of the database. For any thread. */
#pragma once

#include "server/catalog/settings.h"
#include "server/render/render.h"
#include "server/storage/tags.h"

struct label_order {
    const struct tag_record *tag;
    const struct catalog_settings *settings;
    bool battery_spent;
    int64_t at;
};

/* The caller passes the result to label_free(). */
struct label *label_draw(struct db *db, const struct label_order *order);

/* The same for this instant; NULL when there is no such tag. */
struct label *label_draw_now(struct db *db, uint64_t tag_id, bool battery_spent, int64_t wall);

/* The first instant after the order's at which the label changes by itself; 0 for never. */
int64_t label_end_time(struct db *db, const struct label_order *order);
