/* One tag's turn in a rollout, from when it gets a place until it gives that up. A tag that may have the
 * whole image keeps its place until its result is known, so that an image which silences tags reaches no
 * others. For the loop's thread. A transfer holds no memory. */
#pragma once

#include "server/delivery/firmware_transfer.h"
#include "server/delivery/views.h"

struct transfer {
    uint64_t tag;
    bool is_saved;       /* The database has it, so a restart will not forget it. Nothing is sent before. */
    bool is_in_delivery; /* Delivery has been given the image for this tag. */
    bool may_have_image; /* Delivery has lost track of what it sent, as after a restart. */
    int64_t began_at;    /* On the steady clock, as is the next. */
    int64_t online_at;
};

struct transfer_outcome {
    enum {
        TRANSFER_GOES_ON,
        TRANSFER_INSTALLED,
        TRANSFER_FAILED,
        TRANSFER_POSTPONED, /* The tag waits again, and another can have its place. */
        TRANSFER_TAG_GONE,
    } kind;
    const char *failure; /* Static; NULL unless it has failed. */
};

bool transfer_can_begin(const struct tag_view *view);

struct transfer transfer_begin(uint64_t tag);

/* For one that the database had when the rollout was read. */
struct transfer transfer_resume(uint64_t tag);

/* Call about once a second. Delivery borrows `image` until the transfer has an outcome, or is suspended. */
struct transfer_outcome transfer_advance(struct transfer *transfer, struct delivery *delivery,
                                         const struct firmware_image *image, bool may_send);

/* Takes the image back from delivery. transfer_advance() can go on from here. */
void transfer_suspend(struct transfer *transfer, struct delivery *delivery);
