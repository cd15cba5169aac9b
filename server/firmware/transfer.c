#include "server/firmware/transfer.h"

#include "proto/image.h"
#include "server/base/clock.h"
#include "server/base/instant.h"

/* A tag gives a new image its trials, and then needs time to go back to the old one and to join. */
#define LONGEST_RESTART_MS (IMAGE_TRIAL_STARTS * IMAGE_TRIAL_S * SECOND_MS + 10 * MINUTE_MS)

/* Whatever holds a tag up for this long, the others get their turn. It keeps the parts that it has. */
#define LONGEST_SENDING_MS (30 * MINUTE_MS)

/* A weak battery might fail while the flash is being erased. */
bool transfer_can_begin(const struct tag_view *view)
{
    return view->is_online && !view->battery_low && view->state.reason != REASON_LOW_VOLTAGE;
}

struct transfer transfer_begin(uint64_t tag)
{
    return (struct transfer){.tag = tag, .began_at = clock_steady(), .online_at = clock_steady()};
}

struct transfer transfer_resume(uint64_t tag)
{
    struct transfer transfer = transfer_begin(tag);
    transfer.is_saved = transfer.may_have_image = true;
    return transfer;
}

void transfer_suspend(struct transfer *transfer, struct delivery *delivery)
{
    if (!transfer->is_in_delivery)
        return;
    transfer->may_have_image |= delivery_firmware_progress(delivery, transfer->tag).phase != FIRMWARE_SENDING;
    transfer->is_in_delivery = false;
    delivery_send_firmware(delivery, transfer->tag, NULL);
}

static struct transfer_outcome failed(const char *failure)
{
    return (struct transfer_outcome){TRANSFER_FAILED, failure};
}

/* For a transfer whose last part has gone, or that the tag has refused. */
static struct transfer_outcome outcome_of_progress(struct firmware_progress progress)
{
    switch (progress.phase) {
    case FIRMWARE_INSTALLED:
        return (struct transfer_outcome){.kind = TRANSFER_INSTALLED};
    case FIRMWARE_REFUSED:
        return failed("the tag refused the image");
    case FIRMWARE_ROLLED_BACK:
        return failed("the image never confirmed itself, and the tag went back to the old one");
    case FIRMWARE_INTERRUPTED:
        return (struct transfer_outcome){.kind = TRANSFER_POSTPONED};
    default:
        return clock_steady() - progress.last_part_sent_at > LONGEST_RESTART_MS
                   ? failed("the tag has not been heard since it restarted")
                   : (struct transfer_outcome){.kind = TRANSFER_GOES_ON};
    }
}

static struct transfer_outcome outcome_of_view(const struct transfer *transfer, const struct tag_view *view,
                                               uint32_t version, bool can_send)
{
    if (view->report.firmware >= version)
        return (struct transfer_outcome){.kind = TRANSFER_INSTALLED};
    if (transfer->may_have_image && clock_steady() - transfer->online_at > LONGEST_RESTART_MS)
        return failed("the tag has not been heard since it was sent the image");
    bool is_slow = clock_steady() - transfer->began_at > LONGEST_SENDING_MS;
    bool gives_up = transfer->may_have_image ? is_slow && view->is_online : is_slow || !can_send;
    return (struct transfer_outcome){.kind = gives_up ? TRANSFER_POSTPONED : TRANSFER_GOES_ON};
}

struct transfer_outcome transfer_advance(struct transfer *transfer, struct delivery *delivery,
                                         const struct firmware_image *image, bool may_send)
{
    struct tag_view view;
    if (!delivery_view_tag(delivery, transfer->tag, &view))
        return (struct transfer_outcome){.kind = TRANSFER_TAG_GONE};
    if (view.is_online)
        transfer->online_at = clock_steady();

    struct firmware_progress progress = delivery_firmware_progress(delivery, transfer->tag);
    if (progress.phase == FIRMWARE_NONE) /* Such as when the tag was given another panel or key. */
        transfer_suspend(transfer, delivery);
    bool has_sent_all = transfer->is_in_delivery && progress.phase != FIRMWARE_SENDING;
    bool can_send = may_send && transfer_can_begin(&view);
    struct transfer_outcome outcome = has_sent_all
                                          ? outcome_of_progress(progress)
                                          : outcome_of_view(transfer, &view, image->version, can_send);

    if (outcome.kind != TRANSFER_GOES_ON || (!has_sent_all && !can_send)) {
        transfer_suspend(transfer, delivery);
    } else if (!transfer->is_in_delivery && transfer->is_saved) {
        transfer->is_in_delivery = true;
        delivery_send_firmware(delivery, transfer->tag, image);
    }
    return outcome;
}
