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
    struct label_order order;
    struct send base; /* Without a holding when the tag's picture is foreign. */
};

/* The checksum matters: after a restore, a generation may have been used for another picture. */
static void look_up_current_picture(struct planning *planning)
{
    struct plan_job *job = planning->job;
    struct known_picture *current = &job->current;
    *current = (struct known_picture){.generation = job->status.generation, .check = job->status.check};
    current->is_unknown = !storage_send(planning->db, job->tag_id, current->generation, &planning->base) ||
                          planning->base.check != current->check;
    if (current->is_unknown)
        planning->base = (struct send){0};
    memcpy(current->hash.bytes, planning->base.hash, sizeof current->hash.bytes);
}

/* Above the tag's own too, since it may be ahead of a database that was restored. */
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
        .panel = planning->order.tag->panel,
        .wanted = &label->bitmap,
        .hints = &label->hints,
        .snapshot = job->needs_whole_picture ? NULL : planning->base.snapshot,
        .snapshot_length = job->needs_whole_picture ? 0 : planning->base.snapshot_size,
        .capacity = job->status.capacity_pages * AIR_CAPACITY_PAGE_BYTES,
    };
    if (encode_picture(&request, &encoded) != ENCODE_OK)
        return false;
    struct encoded_picture outgoing = {
        .picture = {next_generation(planning), encoded.check, *hash, .is_unknown = false},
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
    return picture_is(&job->current, &job->plan.hash) && job->status.trouble != AIR_PICTURE_DAMAGED;
}

static enum tag_reason fault_of(const struct label *label)
{
    if (!label->faulty)
        return REASON_NONE;
    return label->fault.problem == RENDER_PRICE_OVERDRAWN ? REASON_PRICE_OVERDRAWN
                                                          : REASON_PRICE_DOES_NOT_FIT;
}

/* A stale price must not stay up because its successor is too large, so the tag gets one without a price. */
static void fall_back(struct planning *planning)
{
    struct plan *plan = &planning->job->plan;
    struct label_order order = planning->order;
    order.battery_spent = true;
    struct label *label = label_draw(planning->db, &order);
    picture_hash(&label->bitmap, plan->hash.bytes);
    plan->fault = REASON_PICTURE_TOO_LARGE;
    plan->is_unsendable = !has_wanted_picture(planning->job) && !encode(planning, label, &plan->hash, false);
    label_free(label);
}

static void plan_present(struct planning *planning)
{
    struct plan *plan = &planning->job->plan;
    struct label *label = label_draw(planning->db, &planning->order);
    picture_hash(&label->bitmap, plan->hash.bytes);
    plan->fault = fault_of(label);
    plan->has_warnings = label->faulty || label->warning_count > 0;
    plan->is_unsendable = false;
    if (!has_wanted_picture(planning->job) && !encode(planning, label, &plan->hash, false))
        fall_back(planning);
    label_free(label);
}

static enum staging plan_next(struct planning *planning)
{
    struct plan_job *job = planning->job;
    struct plan *plan = &job->plan;
    planning->order.at = plan->end_time;
    struct label *label = label_draw(planning->db, &planning->order);
    picture_hash(&label->bitmap, plan->next_hash.bytes);
    bool can_stage =
        !hashes_equal(&plan->next_hash, &plan->hash) &&
        (picture_is(&job->staged, &plan->next_hash) || encode(planning, label, &plan->next_hash, true));
    label_free(label);
    return can_stage ? STAGING_WANTED : STAGING_NONE;
}

void planner_work(struct db *db, const struct catalog_settings *settings, int64_t wall, struct plan_job *job)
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

    /* The same price again need not be drawn to know that it looks the same. */
    bool is_still_good = plan->exists && plan->revisions.content == record.revisions.content &&
                         plan->for_spent_battery == job->battery_spent &&
                         (plan->end_time == 0 || now < plan->end_time) && has_wanted_picture(job);
    plan->exists = true;
    plan->revisions = record.revisions;
    plan->for_spent_battery = job->battery_spent;
    plan->is_blank = record.settings.storage;
    plan->end_time = label_end_time(db, &planning.order);
    plan->staging = STAGING_UNKNOWN;
    if (!is_still_good)
        plan_present(&planning);

    /* A wall clock that is behind the catalog's is wrong, and no countdown may be set by it. */
    if (plan->end_time != 0 && plan->end_time - wall <= STAGING_HORIZON_MS && has_wanted_picture(job))
        plan->staging = now > wall + SECOND_MS ? STAGING_NONE : plan_next(&planning);
}
