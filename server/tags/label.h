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

/* What will become of the label after the request's instant. Each is 0 for never. */
struct label_times {
    int64_t end;       /* When it first changes by itself. */
    int64_t offer_end; /* When the first of its prices that have an end is over. */
};

struct label_times label_times(struct db *db, const struct label_request *wanted);
