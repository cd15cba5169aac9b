#include "server/delivery/planner.h"

#include "server/catalog/clock.h"
#include "server/delivery/reconcile.h"
#include "server/encode/encode.h"
#include "server/tags/label.h"

#include <string.h>

_Static_assert(PICTURE_HASH_BYTES == SEND_HASH_SIZE, "a send keeps a picture's hash");

struct planning {
    struct db *db;
    struct plan_job *job;
    struct label_request wanted;
    struct send base; /* The tag's current picture. It has no snapshot if that is unrecorded. */
};

/* The check must match too: after a restore, a generation may have been used for another picture. */
static void look_up_current_picture(struct planning *planning)
{
    struct plan_job *job = planning->job;
    struct known_picture *current = &job->current;
    *current = (struct known_picture){.generation = job->status.generation, .check = job->status.check};
    current->is_unrecorded = !storage_send(planning->db, job->tag_id, current->generation, &planning->base) ||
                             planning->base.check != current->check;
    if (current->is_unrecorded)
        planning->base = (struct send){0};
    memcpy(current->hash.bytes, planning->base.hash, sizeof current->hash.bytes);
}

/* Higher than the tag's own generations too, since a tag may be ahead of a database that was restored. */
static uint32_t next_generation(const struct planning *planning)
{
    const struct air_status *status = &planning->job->status;
    int64_t last = storage_last_generation(planning->db, planning->job->tag_id);
    return (uint32_t)later(last, later(status->generation, status->staged_generation)) + 1;
}

/* False when the tag has no room for it. */
static bool encode(struct planning *planning, const struct label *label, const struct picture_hash *hash,
                   bool is_staged)
{
    struct plan_job *job = planning->job;
    struct encoded encoded;
    struct encode_request request = {
        .panel = planning->wanted.tag->panel,
        .wanted = &label->bitmap,
        .hints = &label->hints,
        .snapshot = job->needs_whole_picture ? NULL : planning->base.snapshot,
        .snapshot_length = job->needs_whole_picture ? 0 : planning->base.snapshot_size,
        .capacity = job->status.capacity_pages * AIR_CAPACITY_PAGE_BYTES,
    };
    if (encode_picture(&request, &encoded) != ENCODE_OK)
        return false;
    struct encoded_picture outgoing = {
        .picture = {next_generation(planning), encoded.check, *hash, .is_unrecorded = false},
        .plan = job->plan,
        .is_staged = is_staged,
        .is_whole = encoded.is_whole,
        .base_generation = job->status.generation,
        .base_check = job->status.check,
        .bytes = encoded.diff,
        .size = encoded.diff_length,
    };
    job->outgoing = xmemdup(&outgoing, sizeof outgoing);
    job->snapshot = encoded.snapshot;
    job->snapshot_size = encoded.snapshot_length;
    return true;
}

static bool has_wanted_picture(const struct plan_job *job)
{
    return picture_is(&job->current, &job->plan.hash) && job->status.refresh_error != AIR_PICTURE_DAMAGED;
}

static enum tag_reason fault_of(const struct label *label)
{
    if (!label->faulty)
        return REASON_NONE;
    return label->fault.problem == RENDER_PRICE_OVERDRAWN ? REASON_PRICE_OVERDRAWN
                                                          : REASON_PRICE_DOES_NOT_FIT;
}

/* The old price must not stay up because the new label is too large, so the tag gets one without a price. */
static void plan_label_without_price(struct planning *planning)
{
    struct plan *plan = &planning->job->plan;
    struct label_request wanted = planning->wanted;
    wanted.without_price = true;
    struct label *label = label_draw(planning->db, &wanted);
    picture_hash(&label->bitmap, plan->hash.bytes);
    plan->fault = REASON_PICTURE_TOO_LARGE;
    plan->is_unsendable = !has_wanted_picture(planning->job) && !encode(planning, label, &plan->hash, false);
    label_free(label);
}

static void plan_present(struct planning *planning)
{
    struct plan *plan = &planning->job->plan;
    struct label *label = label_draw(planning->db, &planning->wanted);
    picture_hash(&label->bitmap, plan->hash.bytes);
    plan->fault = fault_of(label);
    plan->has_warnings = label->faulty || label->warning_count > 0;
    plan->is_unsendable = false;
    if (!has_wanted_picture(planning->job) && !encode(planning, label, &plan->hash, false))
        plan_label_without_price(planning);
    label_free(label);
}

static enum staging plan_next(struct planning *planning)
{
    struct plan_job *job = planning->job;
    struct plan *plan = &job->plan;
    planning->wanted.at = plan->end_time;
    struct label *label = label_draw(planning->db, &planning->wanted);
    picture_hash(&label->bitmap, plan->next_hash.bytes);
    bool can_stage =
        !hashes_equal(&plan->next_hash, &plan->hash) &&
        (picture_is(&job->staged, &plan->next_hash) || encode(planning, label, &plan->next_hash, true));
    label_free(label);
    return can_stage ? STAGING_WANTED : STAGING_NONE;
}

void planner_run(struct db *db, const struct catalog_settings *settings, int64_t wall, struct plan_job *job)
{
    struct tag_record record;
    struct plan *plan = &job->plan;
    if (!storage_tag(db, job->tag_id, &record)) {
        plan->exists = false;
        return;
    }
    int64_t now = catalog_clock_now(db, wall);
    struct planning planning = {db, job, {&record, settings, job->battery_spent, now}, {0}};
    look_up_current_picture(&planning);

    /* A write that left the label's content alone, such as the same price again, needs no rendering. */
    bool is_still_good = plan->exists && plan->revisions.content == record.revisions.content &&
                         plan->for_spent_battery == job->battery_spent &&
                         (plan->end_time == 0 || now < plan->end_time) && has_wanted_picture(job);
    plan->exists = true;
    plan->revisions = record.revisions;
    plan->for_spent_battery = job->battery_spent;
    plan->is_blank = record.settings.storage;
    plan->end_time = label_end_time(db, &planning.wanted);
    plan->staging = STAGING_UNKNOWN;
    if (!is_still_good)
        plan_present(&planning);

    /* A wall clock that is behind the catalog's (see server/catalog/clock.h) is wrong, so no countdown may be
     * set by it. The second allows for a write that came after `wall` was read. */
    if (plan->end_time != 0 && plan->end_time - wall <= STAGING_HORIZON_MS && has_wanted_picture(job))
        plan->staging = now > wall + SECOND_MS ? STAGING_NONE : plan_next(&planning);
}
