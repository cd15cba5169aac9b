#include "server/delivery/confirmation.h"

#include "server/delivery/battery.h"
#include "server/delivery/internal.h"

#include <assert.h>

/* A cell sags in the cold and after a refresh, so one reading does not take a price off the shelf. */
#define FLAT_READINGS_TO_SPENT 2

/* A status that changes only the readings is saved no more often than this, to spare the disk. */
#define REPORT_SAVE_MS (15 * MINUTE_MS)

/* A spent battery counts as new only once it is no longer even low, so that the price does not come and go.
 */
static void record_battery(struct tag *tag)
{
    uint16_t millivolts = tag->contact.status.battery_mv;
    if (!battery_is_flat(tag->panel, millivolts))
        tag->flat_readings = 0;
    else if (tag->flat_readings < FLAT_READINGS_TO_SPENT)
        tag->flat_readings++;
    if (tag->flat_readings == FLAT_READINGS_TO_SPENT)
        tag->report.battery_spent = true;
    else if (!battery_is_low(tag->panel, millivolts))
        tag->report.battery_spent = false;
}

static void record_readings(struct delivery *delivery, struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    struct tag_report *report = &tag->report;
    struct tag_report before = *report;
    report->last_seen = delivery->now.wall;
    report->access_point = tag->contact.access_point;
    report->firmware = status->firmware_version;
    report->capacity = status->capacity_pages * AIR_CAPACITY_PAGE_BYTES;
    report->battery_mv = status->battery_mv;
    report->temperature_c = status->celsius;
    report->rssi = status->rssi;
    report->board = status->board;
    report->has_rc_clock = status->flags & AIR_RC_CLOCK;
    if (report->counted_since == 0)
        report->counted_since = delivery->now.wall;
    record_battery(tag);

    bool was_low = before.last_seen != 0 && battery_is_low(tag->panel, before.battery_mv);
    if (was_low != battery_is_low(tag->panel, report->battery_mv))
        notifier_mark_tag(&delivery->notifier, tag);
    if (before.battery_spent != report->battery_spent ||
        delivery->now.steady - tag->report_saved_at > REPORT_SAVE_MS)
        report_writer_save(&delivery->report_writer, tag);
}

/* "No countdown" is believed only once no command that starts one can still arrive. */
static void record_countdown(struct tag *tag)
{
    const struct contact *contact = &tag->contact;
    if (contact->status.flags & AIR_ARMED) {
        if (tag->armed_time == 0)
            tag->armed_time = ARMED_FOR_UNKNOWN_TIME;
        if (contact->status.flags & AIR_RESUMED)
            tag->arm_known_at = 0;
        /* It may have made one switch, and be counting down to the next. */
        const struct known_picture *next = tag_staged_picture(tag, 0);
        if (tag->arm_known_at != 0 && next && next->switch_time != 0)
            tag->armed_time = next->switch_time;
    } else if (contact->status.handled >= contact->last_picture_command) {
        tag->armed_time = 0;
        tag->arm_known_at = 0;
    }
}

/* A newer picture that is not drawn yet says nothing of the glass. But if the picture that was drawn no
 * longer is, a redraw of it has been cut short. */
static void record_period(struct delivery *delivery, struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    int64_t time = delivery->now.wall - (delivery->now.steady - tag->contact.heard_at);
    struct glass_period seen = {tag->id, status->generation, status->check, time, time};
    if (!(status->flags & AIR_DRAWN)) {
        uint32_t last_drawn = tag->glass.since ? tag->glass.generation : tag->report.shown_generation;
        if (last_drawn == 0 || status->generation != last_drawn)
            return;
        seen.generation = seen.check = 0;
    }
    if (tag->glass.since && tag->glass.generation == seen.generation && tag->glass.check == seen.check) {
        tag->glass.until = seen.until;
        return;
    }
    report_writer_end_period(&delivery->report_writer, tag);
    tag->glass = seen;
    report_writer_save(&delivery->report_writer, tag);
}

void confirmation_record_status(struct delivery *delivery, struct tag *tag)
{
    struct contact *contact = &tag->contact;
    if (tag->disputes_clock && !delivery->rules.clock_is_in_doubt) {
        record_period(delivery, tag);
        if (tag->has_undated_glass) {
            tag->report.shown_at = delivery->now.wall;
            report_writer_save(&delivery->report_writer, tag);
        }
        tag->disputes_clock = tag->has_undated_glass = false;
    }
    if (!contact->has_new_status)
        return;
    if (contact->has_new_session) {
        delivery->last_join_at = delivery->now.steady;
        tag->retry_at = 0; /* It may have restarted, and take a picture that it refused before. */
        report_writer_save(&delivery->report_writer, tag);
    }
    contact->has_new_status = contact->has_new_session = false;
    clock_proof_record_status(delivery, tag);
    record_readings(delivery, tag);
    record_countdown(tag);
    if (!tag->disputes_clock)
        record_period(delivery, tag);

    bool has_error = contact->status.refresh_error != AIR_NO_REFRESH_ERROR || tag->flat_readings > 0 ||
                     tag->report.battery_spent;
    if (!has_error)
        tag->error_since_at = 0;
    else if (tag->error_since_at == 0)
        tag->error_since_at = delivery->now.steady;
}

static void record_glass(struct delivery *delivery, struct tag *tag)
{
    const struct known_picture *current = tag_current_picture(tag);
    /* An unrecorded picture may be drawn at any time, so the glass is unknown from when the tag holds it. */
    if (!current || (!(tag->contact.status.flags & AIR_DRAWN) && !current->is_unrecorded))
        return;
    uint32_t generation = current->is_unrecorded ? 0 : current->generation;
    if (generation == tag->report.shown_generation)
        return;
    tag->report.shown_generation = generation;
    tag->report.shown_at = generation ? delivery->now.wall : 0;
    tag->has_undated_glass = tag->disputes_clock && generation != 0;
    tag->report.refreshes++;
    report_writer_save(&delivery->report_writer, tag);
    notifier_mark_tag(&delivery->notifier, tag);
}

static bool holds_outgoing_picture(const struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    const struct known_picture *picture = &tag->outgoing->picture;
    return status_holds(status, picture->generation) &&
           (status->generation != picture->generation || status->check == picture->check);
}

/* A price that reached the glass counts for its updates, even if a later one is wanted by now. */
static void record_outgoing_picture(struct delivery *delivery, struct tag *tag)
{
    const struct encoded_picture *outgoing = tag->outgoing;
    if (!outgoing || !holds_outgoing_picture(tag))
        return;
    if (!outgoing->is_staged && has_drawn(tag) && !has_command_in_flight(tag) &&
        tag->report.redrawn_revision >= outgoing->plan.revisions.redraw)
        report_writer_record_shown(&delivery->report_writer, tag, &outgoing->plan);
    tag->refusals = 0;
    render_queue_drop_outgoing(&delivery->render_queue, tag);
}

static enum firmware_phase firmware_result(const struct firmware_transfer *transfer,
                                           const struct air_status *status)
{
    if (status->firmware_version >= transfer->image->version)
        return FIRMWARE_INSTALLED;
    if (transfer->was_refused || status->result == AIR_IMAGE_REFUSED || status->result == AIR_UNKNOWN_COMMAND)
        return FIRMWARE_REFUSED;
    if (status->firmware_state == AIR_FIRMWARE_ROLLED_BACK && status->image == transfer->image->crc)
        return FIRMWARE_ROLLED_BACK;
    return FIRMWARE_INTERRUPTED;
}

static void record_firmware(struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    struct firmware_transfer *transfer = &tag->firmware;
    if (!transfer->image)
        return;
    /* A tag that is still receiving after the last part has missed one, and the transfer goes on. */
    bool is_receiving =
        status->firmware_state == AIR_FIRMWARE_RECEIVING && status->image == transfer->image->crc;
    if (transfer->was_refused || (transfer->has_sent_last_part && !is_receiving)) {
        transfer->result = firmware_result(transfer, status);
        transfer->image = NULL;
    }
}

void confirmation_record_results(struct delivery *delivery, struct tag *tag)
{
    assert(tag->contact.has_session && tag->operation.kind == OPERATION_NONE);
    record_glass(delivery, tag);
    record_outgoing_picture(delivery, tag);
    record_firmware(tag);
    if (is_reconciled(tag, delivery->now))
        report_writer_record_shown(&delivery->report_writer, tag, &tag->plan);
}
