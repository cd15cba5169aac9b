/* Moves one tag on: records what has happened to it, starts the step that reconcile.h asks for, and sets its
 * state and its next deadline. Only delivery.c calls this, for the tags that are due. */
#pragma once

#include "server/delivery/tag.h"

void tag_advance(struct delivery *delivery, struct tag *tag);
