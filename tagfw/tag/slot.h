/* What a radio tag does within one slot: it answers its grants, and contends to send a join or an unprompted
 * status. Private to tag.c, which decides which slots to wake for. */
#pragma once

#include "tagfw/tag/tag.h"

/* Starts to follow the access point that the search found, with no session. */
void slot_adopt_cell(struct tag *tag);

/* Each of the next three returns true if it has set the tag's next action, and false if it has nothing to
 * do. */

/* Call it with the awaited beacon. It keeps no pointer to the beacon's grants. */
bool slot_begin(struct tag *tag, const struct air_beacon *beacon, uint64_t now);
/* Call it with a frame heard at a data grant. If that is a fragment for this tag, it sends the ack. */
bool slot_handle_data(struct tag *tag, const struct outcome *frame);
/* Listens at the slot's next data grant, if there is one. */
bool slot_continue(struct tag *tag);

/* Opens and carries out the message whose last fragment came in this slot, if any. */
void slot_end(struct tag *tag);

/* Whether the tag wants a contention place once `cell.contend_slot` has come. */
bool slot_wants_to_contend(const struct tag *tag);

/* Xorshift32: cheap, and good enough to spread tags out in time. Never use it for a nonce. */
static inline uint32_t tag_random(struct tag *tag)
{
    tag->rng ^= tag->rng << 13;
    tag->rng ^= tag->rng >> 17;
    return tag->rng ^= tag->rng << 5;
}

static inline uint64_t tag_now(const struct tag *tag)
{
    return tag->core.board->now(tag->core.board->context);
}

#define TAG_FIRST_SEARCH_PAUSE SECOND
