#include "server/delivery/due_tags.h"

void due_tags_init(struct due_tags *due)
{
    *due = (struct due_tags){0};
    TAILQ_INIT(&due->marked);
}

void due_tags_free(struct due_tags *due)
{
    free(due->heap);
}

void due_tags_mark(struct due_tags *due, struct tag *tag)
{
    if (!tag->is_due)
        TAILQ_INSERT_TAIL(&due->marked, tag, due_place);
    tag->is_due = true;
}

/* Places count from 1, so that a zeroed tag has none. */
static struct deadline *at_place(const struct due_tags *due, size_t place)
{
    return &due->heap[place - 1];
}

static void put(struct due_tags *due, size_t place, struct deadline deadline)
{
    *at_place(due, place) = deadline;
    deadline.tag->deadline_place = place;
}

/* Puts `deadline` into the heap, whose entry at `place` is free, and restores the heap's order. */
static void sift(struct due_tags *due, size_t place, struct deadline deadline)
{
    for (; place > 1 && at_place(due, place / 2)->at > deadline.at; place /= 2)
        put(due, place, *at_place(due, place / 2));
    for (size_t child; (child = 2 * place) <= due->count; place = child) {
        if (child < due->count && at_place(due, child + 1)->at < at_place(due, child)->at)
            child++;
        if (at_place(due, child)->at >= deadline.at)
            break;
        put(due, place, *at_place(due, child));
    }
    put(due, place, deadline);
}

void due_tags_set_deadline(struct due_tags *due, struct tag *tag, int64_t at)
{
    size_t place = tag->deadline_place;
    if (at != INT64_MAX) {
        if (place == 0) {
            due->heap = xgrow(due->heap, &due->capacity, due->count + 1, sizeof *due->heap);
            place = ++due->count;
        }
        sift(due, place, (struct deadline){at, tag});
    } else if (place != 0) {
        struct deadline last = *at_place(due, due->count--);
        tag->deadline_place = 0;
        if (last.tag != tag)
            sift(due, place, last);
    }
}

void due_tags_remove(struct due_tags *due, struct tag *tag)
{
    if (tag->is_due)
        TAILQ_REMOVE(&due->marked, tag, due_place);
    tag->is_due = false;
    due_tags_set_deadline(due, tag, INT64_MAX);
}

struct tag *due_tags_take(struct due_tags *due, int64_t now)
{
    struct tag *tag = TAILQ_FIRST(&due->marked);
    if (!tag && due->count > 0 && due->heap->at <= now)
        tag = due->heap->tag;
    if (tag)
        due_tags_remove(due, tag);
    return tag;
}

int64_t due_tags_next(const struct due_tags *due, int64_t now)
{
    if (!TAILQ_EMPTY(&due->marked))
        return now;
    return due->count > 0 ? due->heap->at : INT64_MAX;
}
