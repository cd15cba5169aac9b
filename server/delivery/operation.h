/* A tag's operation (see tag.h) from delivery's side: what to ask of the transport, and what its end means.
 */
#pragma once

#include "server/delivery/tag.h"

/* For a tag that has a session and no operation. To send a picture it needs an outgoing one. */
void operation_start(struct tag *tag, enum operation_kind kind, enum urgency urgency, struct moment now);

/* Gives the time at which to call again. */
int64_t operation_continue(struct tag *tag, struct moment now);

/* Both leave the tag with no operation. The second is for one that the transport has ended. */
void operation_cancel(struct tag *tag);
void operation_finish(struct delivery *delivery, struct tag *tag);
