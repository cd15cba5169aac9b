/* The tags that need to be advanced: at once, because something has happened to them, or at a deadline on
 * the steady clock. For the loop's thread. The tags stay the caller's. */
#pragma once

#include "server/delivery/tag.h"

struct deadline {
    int64_t at;
    struct tag *tag;
};

struct due_tags {
    struct tag_queue marked;
    struct deadline *heap; /* A binary heap, the earliest first. */
    size_t count;
    size_t capacity;
};

void due_tags_init(struct due_tags *due);
void due_tags_free(struct due_tags *due);

/* Has the tag advanced before the loop next sleeps. Tags come up in the order in which they were marked. */
void due_tags_mark(struct due_tags *due, struct tag *tag);

/* Replaces the tag's deadline. INT64_MAX clears it. */
void due_tags_set_deadline(struct due_tags *due, struct tag *tag, int64_t at);

/* Clears both the mark and the deadline. */
void due_tags_remove(struct due_tags *due, struct tag *tag);

/* Removes and gives a tag that is marked, or else the one with the earliest deadline up to `now`, or NULL. */
struct tag *due_tags_take(struct due_tags *due, int64_t now);

/* When due_tags_take() will next give a tag: `now` if one is marked, and INT64_MAX for never. */
int64_t due_tags_next(const struct due_tags *due, int64_t now);
