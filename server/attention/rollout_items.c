/* Firmware rollouts that have failed, or make no progress. */
#include "server/attention/sources.h"
#include "server/storage/firmware.h"

#include <inttypes.h>
#include <stdio.h>

/* A tag that has its turn finishes or gives way well within this. */
#define LONGEST_STANDSTILL_MS HOUR_MS

static void add_item(void *context, const struct halted_rollout *rollout)
{
    struct attention_pass *pass = context;
    char id[24];
    snprintf(id, sizeof id, "%" PRId64, rollout->id);
    struct attention_item *item;
    if (rollout->failure) {
        item = attention_add(pass->list, ATTENTION_ROLLOUT, id,
                             "The rollout of version %u to %s has failed at %s.", rollout->version,
                             rollout->board, rollout->failure);
        item->action = "Check that tag. Then resume the rollout, start another, or delete the image.";
    } else {
        item =
            attention_add(pass->list, ATTENTION_ROLLOUT, id,
                          "The rollout of version %u to %s has stalled. Tags that still wait: %" PRId64 ".",
                          rollout->version, rollout->board, rollout->waiting);
    }
    item->since = rollout->changed_at;
}

static void add_items(struct attention_pass *pass, struct db *db)
{
    storage_visit_halted_rollouts(db, pass->now - LONGEST_STANDSTILL_MS, add_item, pass);
}

const struct attention_source rollout_source = {.in_read_job = add_items};
