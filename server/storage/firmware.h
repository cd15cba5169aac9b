/* Firmware images and their rollouts, for jobs. Arguments are borrowed. The JSON returned is the caller's,
 * and is in the API's form. */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

#include <stdint.h>

struct stored_image {
    const char *board;
    uint32_t version;
    const uint8_t *sha256;
    const char *signer;
    const void *bytes;
    size_t size;
};

/* Returns the image's id; the same bytes again give the same id. 0 if a different image already has that
 * board and version. */
int64_t storage_add_image(struct db *db, const struct stored_image *image, int64_t now, const char *author);
json_t *storage_image(struct db *db, int64_t id); /* NULL if there is none. */
bool storage_image_bytes(struct db *db, int64_t id, struct buffer *bytes);
void storage_delete_image(struct db *db, int64_t id);

/* Newest first, below the id `before`, for the boards whose name holds `q` (NULL for all). */
json_t *storage_images(struct db *db, int64_t before, const char *q, int limit, int64_t *total);
json_t *storage_rollouts(struct db *db, int64_t before, const char *q, int limit, int64_t *total);

int64_t storage_add_rollout(struct db *db, int64_t image, int64_t first, const uint64_t *tags, size_t count,
                            int64_t now, const char *author);
json_t *storage_rollout(struct db *db, int64_t id); /* NULL if there is none. */

/* The running rollout of any image for the same board as `image`, or 0. */
int64_t storage_running_rollout_like(struct db *db, int64_t image);
bool storage_image_is_rolling_out(struct db *db, int64_t image);
/* The first running rollout above the id `after`, or 0. */
int64_t storage_next_running_rollout(struct db *db, int64_t after);

void storage_set_rollout_state(struct db *db, int64_t id, const char *state, const char *reason);
/* Stops it because of a tag's failure. */
void storage_fail_rollout(struct db *db, int64_t id, const char *reason);

/* The texts last for the visit. */
struct halted_rollout {
    int64_t id;
    const char *board;
    uint32_t version;
    const char *failure; /* NULL for one that is running. */
    int64_t changed_at;
    int64_t waiting; /* Tags; counted only for one that is running. */
};

/* Visits the rollouts that are running but have not changed since `cutoff`, and those that have failed and
 * are still the latest for their board. */
void storage_visit_halted_rollouts(struct db *db, int64_t cutoff,
                                   void (*visit)(void *context, const struct halted_rollout *rollout),
                                   void *context);

void storage_visit_waiting_tags(struct db *db, int64_t rollout,
                                void (*visit)(void *context, uint64_t tag, bool is_in_transfer),
                                void *context);
/* Replaces the list of tags that are being sent the rollout's image, or are trying it. */
void storage_set_rollout_transfers(struct db *db, int64_t rollout, const uint64_t *tags, size_t count);
/* Records how a tag's upgrade ended. A `failure` of NULL means installed. */
void storage_finish_rollout_tag(struct db *db, int64_t rollout, uint64_t tag, const char *failure);
void storage_drop_rollout_tag(struct db *db, int64_t rollout, uint64_t tag);
