/* What a message does to head office's copy of the catalog (published.h). Each goes through the calls that a
 * store's route makes for it, so there is one set of rules. For jobs on the copy's database. */
#pragma once

#include "server/chain/stream_reader.h"
#include "server/storage/storage.h"

/* In a write job. A message that the catalog refuses is no failure. With `is_doubted`, its products stay in
 * doubt (published_doubts.h) even if it is accepted. */
bool published_apply(struct db *db, const struct stream_message *message, bool is_doubted,
                     struct error *error);

/* What a message would do. Start from {0}, and release with trial_free(). */
struct trial {
    /* For `products`: objects whose keys are SKUs. */
    json_t *unchanged;      /* The row would change no store. */
    json_t *ended;          /* Every store would refuse the row, since its price has ended. */
    json_t *ends_promotion; /* The row would end or withdraw a promotion's price. */

    /* For `promotions.KEY`. */
    struct error refusal; /* ERROR_NONE if it would be accepted. */
    bool is_known;        /* There is a promotion with this key. */
    json_t *missing;      /* An array of the SKUs that would be left out, or NULL. */
};

/* Changes nothing, so a read job will do. */
void published_try(struct db *db, const struct stream_message *message, struct trial *trial);

void trial_free(struct trial *trial);
