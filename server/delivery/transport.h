/* What delivery needs from a kind of access point. radio/radio.c is the one for Inkrail's own.
 *
 * Delivery decides what to do, and calls down through this table. A transport never calls back. When
 * something happens, it records that in the tag (`contact`, `operation.progress`, and when a countdown or an
 * image's last part left) and marks the tag as due (due_tags.h). Everything runs on the loop's thread. Times
 * are on the steady clock, and INT64_MAX is never. */
#pragma once

#include "server/delivery/tag.h"

struct transport {
    /* A tag is added before any other call names it, and removed before it is freed. */
    void (*add_tag)(struct transport *transport, struct tag *tag, struct moment now);
    void (*remove_tag)(struct transport *transport, struct tag *tag, struct moment now);

    /* Ends a session that the tag must have given up by now. Otherwise gives the time when it will have. */
    int64_t (*expire_session)(struct transport *transport, struct tag *tag, struct moment now);

    /* Starts `tag->operation`, for a tag that has a session. If the session ends, the operation does too. */
    void (*start_operation)(struct transport *transport, struct tag *tag);

    /* Moves an operation on that has not ended. Gives the time at which to call again. */
    int64_t (*continue_operation)(struct transport *transport, struct tag *tag, struct moment now);

    /* Ends the operation at once, if there is one. Commands that have already left may still arrive. */
    void (*cancel_operation)(struct transport *transport, struct tag *tag);
};
