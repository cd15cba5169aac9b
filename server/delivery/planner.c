#include "server/delivery/planner.h"

#include "server/catalog/change.h"
#include "server/catalog/clock.h"
#include "server/delivery/reconcile.h"
#include "server/encode/encode.h"
#include "server/tags/label.h"

#include <stdio.h>
#include <string.h>

_Static_assert(PICTURE_HASH_BYTES == SEND_HASH_SIZE, "a send keeps a picture's hash");
_Static_assert(MAX_SKU + 1 == SUMMARY_SKU_SIZE, "a summary keeps a whole SKU");

/* Changes that alter no pixel are passed over, but a plan renders no more labels than this to find others. */
#define MAX_LABELS_AHEAD 8

struct planning {
    struct db *db;
    struct plan_job *job;
    struct label_request wanted;
    struct send base; /* The tag's current picture. It has no snapshot if that is unrecorded. */
    struct label *coming_labels[AIR_MAX_STAGED]; /* Those that this job has drawn already. */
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
    for (unsigned place = 0; place < AIR_MAX_STAGED; place++)
        last = later(last, air_staged_generation(status, place));
    return (uint32_t)later(last, status->generation) + 1;
}

static enum summary_kind summary_kind_of(const struct tag_record *tag, const struct drawn_prices *drawn)
{
    if (drawn->kind == LABEL_BLANK)
        return SUMMARY_BLANK;
    if (drawn->kind == LABEL_UNLINKED)
        return tag->has_picture ? SUMMARY_PICTURE : SUMMARY_UNLINKED;
    return drawn->price == NOT_DRAWN ? SUMMARY_NO_PRICE : SUMMARY_PRICE;
}

static int64_t amount_drawn(int64_t amount)
{
    return amount == NOT_DRAWN ? NO_AMOUNT : amount;
}

static struct label_summary summary_of(const struct label_request *request, const struct label *label)
{
    const struct drawn_prices *drawn = &label->drawn;
    const struct label_multi_buy *multi_buy = &drawn->multi_buy;
    struct label_summary summary = {
        .kind = summary_kind_of(request->tag, drawn),
        .price = amount_drawn(drawn->price),
        .prior_price = amount_drawn(drawn->prior_price),
        .card_price = amount_drawn(drawn->card_price),
        .multi_buy_quantity = multi_buy->quantity,
        .multi_buy_pay_for = multi_buy->pay_for,
        .multi_buy_price = multi_buy->quantity && !multi_buy->pay_for ? multi_buy->price : NO_AMOUNT,
    };
    if (summary.kind == SUMMARY_PRICE || summary.kind == SUMMARY_NO_PRICE) {
        snprintf(summary.sku, sizeof summary.sku, "%s", request->tag->settings.sku);
        snprintf(summary.currency, sizeof summary.currency, "%.3s", request->settings->currency);
    }
    return summary;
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
    job->outgoing_summary = summary_of(&planning->wanted, label);
    job->snapshot = encoded.snapshot;
    job->snapshot_size = encoded.snapshot_length;
    return true;
}

static bool has_wanted_picture(const struct plan_job *job)
{
    return picture_is(&job->current, &job->plan.hash) && job->status.refresh_error != AIR_PICTURE_DAMAGED;
}

/* Encodes the present label unless the tag has it. False when the tag has no room for it. */
static bool provide_label(struct planning *planning, const struct label *label)
{
    struct plan_job *job = planning->job;
    if (!has_wanted_picture(job))
        return encode(planning, label, &job->plan.hash, false);
    struct label_summary summary = summary_of(&planning->wanted, label);
    struct label_summary stored =
        storage_send_summary(planning->db, job->tag_id, job->current.generation, job->current.check);
    if (!label_summaries_equal(&summary, &stored))
        job->current_summary = summary;
    return true;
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
    plan->is_unsendable = !provide_label(planning, label);
    label_free(label);
}

static void plan_present(struct planning *planning)
{
    struct plan *plan = &planning->job->plan;
    struct label *label = label_draw(planning->db, &planning->wanted);
    picture_hash(&label->bitmap, plan->hash.bytes);
    plan->fault = fault_of(label);
    plan->omits_price = planning->wanted.tag->subject == SUBJECT_PRODUCT && label->drawn.price == NOT_DRAWN;
    plan->has_warnings = label->faulty || label->warning_count > 0;
    plan->is_unsendable = false;
    if (!provide_label(planning, label))
        plan_label_without_price(planning);
    label_free(label);
}

static int64_t horizon_of(const struct switch_plan *coming)
{
    return switch_plan_offer_end(coming, coming->count) != 0 ? OFFER_END_HORIZON_MS : STAGING_HORIZON_MS;
}

/* Renders the changes that are near, as many as the tag has places for. `times` are the present label's. */
static void find_switches(struct planning *planning, struct label_times times, int64_t wall)
{
    struct plan *plan = &planning->job->plan;
    struct switch_plan *coming = &plan->coming;
    unsigned places = air_staging_places(&planning->job->status);
    struct label_request wanted = planning->wanted;
    *coming = (struct switch_plan){.offer_end_time = times.offer_end, .places = places};
    for (int drawn = 0; times.end != 0 && coming->count < places && drawn < MAX_LABELS_AHEAD; drawn++) {
        if (times.end - wall > horizon_of(coming)) {
            coming->review_time = times.end - horizon_of(coming);
            break;
        }
        wanted.at = times.end;
        times = label_times(planning->db, &wanted);
        struct planned_switch next = {.time = wanted.at, .offer_end_time = times.offer_end};
        struct planned_switch *last = coming->count > 0 ? &coming->switches[coming->count - 1] : NULL;
        struct label *label = label_draw(planning->db, &wanted);
        picture_hash(&label->bitmap, next.hash.bytes);
        if (hashes_equal(&next.hash, last ? &last->hash : &plan->hash)) {
            *(last ? &last->offer_end_time : &coming->offer_end_time) = next.offer_end_time;
            label_free(label);
        } else {
            planning->coming_labels[coming->count] = label;
            coming->switches[coming->count++] = next;
        }
    }
    switch_plan_limit(coming, places);
}

/* Encodes the first coming label that the tag lacks, unless it must drop others before it can take one. */
static void encode_next_switch(struct planning *planning)
{
    struct plan_job *job = planning->job;
    struct switch_plan *coming = &job->plan.coming;
    unsigned place = staged_pictures_kept(&job->staged, coming);
    if (place == coming->count || (place > 0 && place < job->staged.count))
        return;
    struct planned_switch *next = &coming->switches[place];
    struct label **label = &planning->coming_labels[place];
    if (!*label) {
        struct label_request wanted = planning->wanted;
        wanted.at = next->time;
        *label = label_draw(planning->db, &wanted);
        picture_hash(&(*label)->bitmap, next->hash.bytes);
    }
    if (!encode(planning, *label, &next->hash, true)) {
        switch_plan_limit(coming, place);
        return;
    }
    job->outgoing->staged_place = place;
    job->outgoing->picture.switch_time = next->time;
}

static void plan_switches(struct planning *planning, struct label_times times, int64_t wall, bool are_known)
{
    struct switch_plan *coming = &planning->job->plan.coming;
    int64_t now = planning->wanted.at;
    if (times.end == 0) {
        *coming = (struct switch_plan){0};
    } else if (!has_wanted_picture(planning->job)) {
        *coming = (struct switch_plan){.review_time = SWITCHES_UNKNOWN};
    } else if (now > wall + SECOND_MS) {
        /* A wall clock that is behind the catalog's (see server/catalog/clock.h) is wrong, so no countdown
         * may be set by it. The second allows for a write that came after `wall` was read. */
        *coming = (struct switch_plan){.review_time = now, .offer_end_time = times.offer_end};
    } else {
        if (!are_known)
            find_switches(planning, times, wall);
        encode_next_switch(planning);
    }
    for (size_t i = 0; i < AIR_MAX_STAGED; i++)
        label_free(planning->coming_labels[i]);
}

/* Every picture is recorded before it leaves, so a tag that names a later one shows that the database has
 * gone back. Its prices may be old, and only what has been said since the gateway started is known to be
 * newer than the glass. A tag that was never sent anything has just come from elsewhere. */
static bool is_ahead(const struct planning *planning)
{
    const struct plan_job *job = planning->job;
    if (planning->wanted.tag->revisions.released > job->start_revision || job->battery_spent ||
        planning->wanted.tag->subject == SUBJECT_DELETED)
        return false;
    struct send namesake;
    uint32_t last = storage_last_generation(planning->db, job->tag_id);
    return last != 0 && (next_generation(planning) > last + 1 ||
                         (job->current.is_unrecorded &&
                          storage_send(planning->db, job->tag_id, job->status.generation, &namesake)));
}

void planner_run(struct db *db, const struct catalog_settings *settings, int64_t wall, struct plan_job *job)
{
    struct tag_record record;
    struct plan *plan = &job->plan;
    if (!storage_tag_even_if_deleted(db, job->tag_id, &record)) {
        plan->exists = false;
        return;
    }
    int64_t now = catalog_clock_now(db, wall);
    struct planning planning = {db, job, {&record, settings, job->battery_spent, now}, {0}, {0}};
    look_up_current_picture(&planning);
    if (is_ahead(&planning)) {
        *plan = (struct plan){.exists = true, .is_ahead = true, .revisions = record.revisions};
        return;
    }

    /* A write that left the label's content alone, such as the same price again, needs no rendering. */
    bool is_still_good = plan->exists && !plan->is_ahead &&
                         plan->revisions.content == record.revisions.content &&
                         plan->for_spent_battery == job->battery_spent &&
                         (plan->end_time == 0 || now < plan->end_time) && has_wanted_picture(job);
    /* They are staged one job at a time, and the plan also remembers which of them the tag had no room for.
     */
    bool are_switches_known = is_still_good && plan->revisions.any == record.revisions.any &&
                              !switch_plan_is_outdated(&plan->coming, &job->status, wall);
    struct label_times times = label_times(db, &planning.wanted);
    plan->exists = true;
    plan->is_ahead = false;
    plan->revisions = record.revisions;
    plan->for_spent_battery = job->battery_spent;
    plan->is_blank = record.settings.storage;
    plan->end_time = times.end;
    if (!is_still_good)
        plan_present(&planning);
    plan_switches(&planning, times, wall, are_switches_known);
}
