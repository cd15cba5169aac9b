/* Carries out what reconcile.h says for a tag, and keeps its condition and its alarm up to date. */
#pragma once

#include "server/delivery/tag.h"

/* Call it whenever anything about the tag has changed. */
void tag_advance(struct delivery *delivery, struct tag *tag);

/* The same, at the end of this turn of the loop. */
void tag_advance_soon(struct delivery *delivery, struct tag *tag);
