#include "server/delivery/due_tags.h"

/* Places count from 1, so that a zeroed tag has none. */
static struct alarm *at_place(const struct alarms *alarms, size_t place)
{
    return &alarms->heap[place - 1];
}

static void put(struct alarms *alarms, size_t place, struct alarm alarm)
{
    *at_place(alarms, place) = alarm;
    alarm.tag->alarm = place;
}

/* Fills the hole at `place` with `alarm`, wherever that then belongs. */
static void sift(struct alarms *alarms, size_t place, struct alarm alarm)
{
    for (; place > 1 && at_place(alarms, place / 2)->at > alarm.at; place /= 2)
        put(alarms, place, *at_place(alarms, place / 2));
    for (size_t child; (child = 2 * place) <= alarms->count; place = child) {
        if (child < alarms->count && at_place(alarms, child + 1)->at < at_place(alarms, child)->at)
            child++;
        if (at_place(alarms, child)->at >= alarm.at)
            break;
        put(alarms, place, *at_place(alarms, child));
    }
    put(alarms, place, alarm);
}

void alarms_set(struct alarms *alarms, struct tag *tag, int64_t at)
{
    size_t place = tag->alarm;
    if (at != INT64_MAX) {
        if (place == 0) {
            alarms->heap = xgrow(alarms->heap, &alarms->capacity, alarms->count + 1, sizeof *alarms->heap);
            place = ++alarms->count;
        }
        sift(alarms, place, (struct alarm){at, tag});
    } else if (place != 0) {
        struct alarm last = *at_place(alarms, alarms->count--);
        tag->alarm = 0;
        if (last.tag != tag)
            sift(alarms, place, last);
    }
}

int64_t alarms_next(const struct alarms *alarms)
{
    return alarms->count > 0 ? alarms->heap->at : INT64_MAX;
}

struct tag *alarms_take(struct alarms *alarms, int64_t now)
{
    if (alarms->count == 0 || alarms->heap->at > now)
        return NULL;
    struct tag *tag = alarms->heap->tag;
    alarms_set(alarms, tag, INT64_MAX);
    return tag;
}

void alarms_free(struct alarms *alarms)
{
    free(alarms->heap);
}
