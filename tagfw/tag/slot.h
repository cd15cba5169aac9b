/* A tag's part in one slot: its grants, its join and its news. For tag.c, which decides what slots to hear.
 */
#pragma once

#include "tagfw/tag/tag.h"

/* Starts to follow the access point that the search found, with no session. */
void slot_adopt_cell(struct tag *tag);

/* Each of these three is true if it has set the tag's next action, and false when the slot is over. */

/* The awaited beacon has come; its grants are read before this returns. */
bool slot_begin(struct tag *tag, const struct air_beacon *beacon, uint64_t now);
/* The frame answers a data grant if it is for this tag. */
bool slot_handle_data(struct tag *tag, const struct outcome *frame);
bool slot_continue(struct tag *tag);

/* Obeys the message that the slot has completed, if any. */
void slot_end(struct tag *tag);

/* Whether the tag wants a contention place once `cell.contend_slot` has come. */
bool slot_wants_to_contend(const struct tag *tag);

/* Xorshift: good enough to spread tags out in time, and free. */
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
