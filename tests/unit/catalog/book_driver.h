/* Makes the model's requests of the real catalog, and compares what that answers with the model. For one
 * write job, so nothing here asserts. */
#pragma once

#include "server/catalog/write.h"
#include "tests/unit/catalog/book_script.h"

struct driver {
    struct db *db;
    struct catalog_settings settings;
    struct low_rules rules;
    int today;
    int jump_day;             /* When the clock last jumped ahead and back. */
    struct buffer difference; /* The first that was found, in words. The caller frees it. */
};

void driver_begin(struct driver *driver, struct db *db, const struct low_rules *rules);

/* A request of an earlier day is made as one that has arrived late. Returns whether it was accepted. */
bool driver_request(struct driver *driver, const struct request *request);

bool driver_has_product(const struct driver *driver);

/* What the gateway does by itself. */
void driver_tick(struct driver *driver);
void driver_drop_cache(struct driver *driver);
void driver_prune(struct driver *driver, int cutoff_day);
void driver_jump_ahead_and_back(struct driver *driver, int days);

/* Today's product, and its label at each later step and just before it. */
void driver_compare_product(struct driver *driver, const struct model *model);

/* The rows that were in force on `cutoff_day` or later, from the clock's last jump on. Tick first. */
void driver_compare_history(struct driver *driver, const struct model *model, int cutoff_day);

/* Adds a line for each row of the history, with who made it and how. */
void driver_print_authors(const struct driver *driver, struct buffer *out);
