#include "server/delivery/operation.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"

#include <assert.h>

/* Partial refreshes leave traces of earlier pictures, which a full one clears. */
#define PARTIALS_IN_A_ROW 4

/* A tag that keeps refusing must not wear out its flash and its battery. */
#define PAUSE_AFTER_REFUSALS_MS (10 * MINUTE_MS)

static uint8_t refresh_flags(const struct tag *tag, bool may_be_partial)
{
    if (owes_redraw(tag))
        return tag->revisions.forced ? AIR_FORCE : 0;
    bool is_partial = may_be_partial && tag->wants_partial_refresh && tag->panel->may_refresh_partially &&
                      tag->partials_left > 0;
    return is_partial ? AIR_PARTIAL : 0;
}

/* Where the tag has got to with this image; 0 to start again. */
static uint32_t firmware_offset(const struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    const struct firmware_image *image = tag->firmware.image;
    bool goes_on = status->firmware_state == AIR_FIRMWARE_RECEIVING && status->image == image->crc &&
                   status->image_received < image->size;
    return goes_on ? status->image_received : 0;
}

static struct countdowns first_countdowns(const struct tag *tag, unsigned count)
{
    const struct switch_plan *coming = &tag->plan.coming;
    struct countdowns countdowns = {.count = count};
    assert(count > 0 && count <= coming->count);
    for (unsigned i = 0; i < count; i++) {
        countdowns.times[i] = coming->switches[i].time;
        int64_t offer_end = switch_plan_offer_end(coming, i);
        countdowns.ends_offer[i] = offer_end != 0 && offer_end <= countdowns.times[i];
    }
    return countdowns;
}

void operation_start(struct tag *tag, enum operation_kind kind, enum urgency urgency, struct moment now)
{
    struct operation *operation = &tag->operation;
    assert(tag->contact.has_session && operation->kind == OPERATION_NONE);
    *operation = (struct operation){
        .kind = kind,
        .urgency = urgency,
        .began_outdated = plan_is_outdated(tag, now),
        .redraw_revision = tag->revisions.redraw,
    };
    switch (kind) {
    case OPERATION_PICTURE:
        assert(tag->outgoing && !tag->outgoing->is_staged);
        /* The last status may be minutes old, and the record would leave those minutes in doubt. */
        if (tag->glass.since && glass_is_as_reported(tag, now))
            tag->glass.until = now.wall;
        operation->generation = tag->outgoing->picture.generation;
        operation->flags = refresh_flags(tag, !tag->outgoing->is_whole && !tag->outgoing->plan.is_blank);
        break;
    case OPERATION_STAGE:
        assert(tag->outgoing && tag->outgoing->is_staged);
        operation->generation = tag->outgoing->picture.generation;
        operation->flags = tag->outgoing->staged_place == 0 ? AIR_STAGE : AIR_STAGE | AIR_APPEND;
        /* The start of an offer is not armed before its end is on the tag too. Later pictures are armed in an
         * operation of their own, so that a status tells if the tag had no room for them. */
        if (tag->outgoing->staged_place == 0 && switch_plan_may_stop_after(&tag->plan.coming, 1))
            operation->countdowns = first_countdowns(tag, 1);
        break;
    case OPERATION_ARM:
        operation->countdowns = first_countdowns(tag, kept_switches(tag));
        operation->generation = air_staged_generation(&tag->contact.status, operation->countdowns.count - 1);
        break;
    case OPERATION_REFRESH:
        operation->flags = refresh_flags(tag, false);
        break;
    case OPERATION_FIRMWARE:
        operation->firmware_offset = firmware_offset(tag);
        tag->firmware.has_sent_last_part = false;
        break;
    default:
        break;
    }
    tag->transport->start_operation(tag->transport, tag);
}

int64_t operation_continue(struct tag *tag, struct moment now)
{
    /* An urgent change has to wait for this operation, which therefore becomes as urgent. */
    if (tag->urgency == URGENCY_SINGLE && tag->operation.urgency > URGENCY_SINGLE)
        tag->operation.urgency = URGENCY_SINGLE;
    return tag->transport->continue_operation(tag->transport, tag, now);
}

void operation_cancel(struct tag *tag)
{
    tag->transport->cancel_operation(tag->transport, tag);
    tag->operation = (struct operation){0};
}

/* If a part was lost, the same picture is sent again. If the tag holds another base by now, a new diff is
 * made. Any other refusal counts against the tag, and the next try is with a whole picture. */
static void record_refusal(struct delivery *delivery, struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    bool base_moved = !tag->outgoing->is_whole && tag->outgoing->base_generation != status->generation;
    bool is_staged = tag->outgoing->is_staged;
    unsigned place = tag->outgoing->staged_place;
    if (status->result == AIR_OUT_OF_ORDER)
        return;
    render_queue_drop_outgoing(&delivery->render_queue, tag);
    if (base_moved)
        return;
    if (place > 0 && status->result == AIR_NO_ROOM) {
        switch_plan_limit(&tag->plan.coming, place);
        tag->refusals = 0;
        return;
    }
    log_warn("tag refused a picture", "tag=%s result=%d", device_id_format(tag->id).digits, status->result);
    tag->refusals += tag->refusals < MAX_REFUSALS;
    if (tag->refusals == MAX_REFUSALS && is_staged) {
        /* The glass is still right, so this is no fault. That label is sent when its time comes. */
        switch_plan_limit(&tag->plan.coming, place);
        tag->refusals = 0;
    } else if (tag->refusals == MAX_REFUSALS) {
        tag->retry_at = delivery->now.steady + PAUSE_AFTER_REFUSALS_MS;
    }
}

static void record_refresh(struct delivery *delivery, struct tag *tag, const struct operation *operation)
{
    tag->partials_left = operation->flags & AIR_PARTIAL ? tag->partials_left - 1 : PARTIALS_IN_A_ROW;
    tag->report.redrawn_revision = operation->redraw_revision;
    report_writer_save(&delivery->report_writer, tag);
}

static void record_arm(struct delivery *delivery, struct tag *tag, const struct operation *operation)
{
    const struct air_status *status = &tag->contact.status;
    const struct known_picture *next = tag_staged_picture(tag, 0);
    if (operation->countdowns.count == 0 || status->result != AIR_OK || !(status->flags & AIR_ARMED) || !next)
        return;
    tag->armed_time = next->switch_time;
    tag->armed_generation = operation->generation;
    tag->arm_known_at = delivery->now.steady;
    notifier_mark_tag(&delivery->notifier, tag);
}

void operation_finish(struct delivery *delivery, struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    const struct operation operation = tag->operation;
    assert(operation.progress.has_ended);
    tag->operation = (struct operation){0};
    if (!operation.progress.was_handled)
        return; /* next_step() will ask for it again if it is still needed. */

    switch (operation.kind) {
    case OPERATION_LOCATE:
        tag->locate_until_at = 0;
        break;
    case OPERATION_PICTURE:
        if (status->generation == operation.generation && status->check == tag->outgoing->picture.check &&
            status->refresh_error != AIR_PICTURE_DAMAGED)
            record_refresh(delivery, tag, &operation);
        else
            record_refusal(delivery, tag);
        break;
    case OPERATION_REFRESH:
        tag->maintained_time = delivery->now.wall;
        tag->report.refreshes++;
        if (!(status->flags & AIR_REFRESH_DUE))
            tag->report.shown_at = delivery->now.wall;
        record_refresh(delivery, tag, &operation);
        break;
    case OPERATION_STAGE:
        /* After a short countdown the picture is already the current one. */
        if (!status_holds(status, operation.generation))
            record_refusal(delivery, tag);
        record_arm(delivery, tag, &operation);
        break;
    case OPERATION_ARM:
        record_arm(delivery, tag, &operation);
        break;
    case OPERATION_FIRMWARE:
        tag->firmware.was_refused =
            status->result == AIR_IMAGE_REFUSED || status->result == AIR_UNKNOWN_COMMAND;
        break;
    default:
        break;
    }
}
