/* A tag's state as the API gives it, and the reason for it. All texts are static. */
#pragma once

#include <stdbool.h>

enum tag_state_kind {
    STATE_UNLINKED,
    STATE_PENDING,
    STATE_SHOWN,
    STATE_HELD,
    STATE_OFFLINE,
    STATE_FAULT,
    STATE_COUNT,
};

/* By enum tag_state_kind; ends with NULL. */
extern const char *const tag_state_names[];

/* The constant, its name in the API, the state that it leads to, and what it means. */
#define TAG_REASONS(X)                                                                                       \
    X(JOINING, "joining", PENDING, "Waiting for the tag to find an access point.")                           \
    X(RENDERING, "rendering", PENDING, "The label is being drawn.")                                          \
    X(NOT_STORED, "not_stored", PENDING, "The gateway cannot write to its database. Is the disk full?")      \
    X(SENDING, "sending", PENDING, "The label is on its way to the tag.")                                    \
    X(REFRESHING, "refreshing", PENDING, "Waiting for the tag to confirm its refresh.")                      \
    X(SWITCHING, "switching", PENDING, "Waiting for the tag to confirm a timed price change.")               \
    X(SCHEDULED, "scheduled", PENDING, "The price's time has not come yet.")                                 \
    X(CONFIRMING, "confirming", PENDING, "Making sure that the tag holds this picture and no other.")        \
    X(TOO_COLD, "too_cold", HELD, "The temperature is below the range in which this glass may refresh.")     \
    X(TOO_HOT, "too_hot", HELD, "The temperature is above the range in which this glass may refresh.")       \
    X(STORAGE, "storage", HELD, "The tag is in storage mode, and its glass is white.")                       \
    X(AHEAD, "ahead", HELD,                                                                                  \
      "The tag has a newer picture than the database, as after a restore, and keeps it.")                    \
    X(NEVER_SEEN, "never_seen", OFFLINE, "The tag has never been heard. Check its battery and its key.")     \
    X(SILENT, "silent", OFFLINE, "The tag does not answer. It may be out of range, or its battery flat.")    \
    X(NO_ACCESS_POINT, "access_point_offline", OFFLINE, "The tag's access point is not connected.")          \
    X(LOW_VOLTAGE, "low_voltage", FAULT, "The battery's voltage is too low for a refresh.")                  \
    X(BATTERY_SPENT, "battery_spent", FAULT, "The battery is nearly flat, so the price has been taken off.") \
    X(GLASS_BROKEN, "glass_broken", FAULT, "The glass is broken.")                                           \
    X(STUCK_BUSY, "stuck_busy", FAULT, "The panel's BUSY line is stuck. Check its cable.")                   \
    X(WRONG_PANEL, "wrong_panel", FAULT, "The tag has another panel than it was enrolled with.")             \
    X(PRICE_DOES_NOT_FIT, "price_does_not_fit", FAULT, "The template has no room for the price.")            \
    X(PRICE_OVERDRAWN, "price_overdrawn", FAULT, "The template draws over the price.")                       \
    X(PICTURE_TOO_LARGE, "picture_too_large", FAULT, "The picture is too large for the tag's flash.")        \
    X(PICTURE_REFUSED, "picture_refused", FAULT,                                                             \
      "The tag keeps refusing its picture. Its flash may be worn.")                                          \
    X(PRODUCT_MISSING, "product_missing", UNLINKED, "The tag's product has been deleted.")

enum tag_reason {
    REASON_NONE,
#define X(constant, name, state, meaning) REASON_##constant,
    TAG_REASONS(X)
#undef X
};

struct tag_state {
    enum tag_state_kind kind;
    enum tag_reason reason;
};

/* These two give NULL for REASON_NONE. */
const char *reason_name(enum tag_reason reason);
const char *reason_meaning(enum tag_reason reason);

/* The state that a linked tag is in for this reason. */
enum tag_state_kind reason_state(enum tag_reason reason);

/* Whether, for this reason, the glass may not be as it should. */
bool reason_is_doubt(enum tag_reason reason);
