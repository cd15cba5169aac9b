/* A tag on a serial line. To the gateway it is an access point with one tag. Its only actions are short
 * sleeps, waits for the panel and a reset. The caller owns the struct, the board and the port; an action is
 * valid until the next step. */
#pragma once

#include "tagfw/peer/peer.h"
#include "tagfw/tag/tag_core.h"

/* Every member is private. */
struct wired_tag {
    struct action action;
    bool provisioned;
    bool refreshing;
    struct action pending; /* What the tag core asked for: a wait for the panel, or a reset. */
    struct air_moment moment;
    uint8_t joins_sent;
    uint64_t join_at; /* When to join, or to join again for lack of polls. */
    struct peer peer;
    uint8_t outbox[4 * PEER_MESSAGE_BYTES];
    struct tag_core core; /* Must be last: wired_tag_start zeroes all that comes before it. */
};

const struct action *wired_tag_start(struct wired_tag *tag, const struct tag_board *board,
                                     const struct serial_port *port);
const struct action *wired_tag_step(struct wired_tag *tag, const struct outcome *outcome);
