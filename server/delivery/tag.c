#include "server/delivery/tag.h"

#include "server/base/alloc.h"

#include <assert.h>
#include <string.h>

void encoded_picture_free(struct encoded_picture *picture)
{
    if (picture)
        free(picture->bytes);
    free(picture);
}

void tag_free(struct tag *tag)
{
    encoded_picture_free(tag->outgoing);
    free(tag);
}

bool hashes_equal(const struct picture_hash *a, const struct picture_hash *b)
{
    return memcmp(a->bytes, b->bytes, sizeof a->bytes) == 0;
}

bool picture_is(const struct known_picture *picture, const struct picture_hash *hash)
{
    return picture && !picture->is_unrecorded && hashes_equal(&picture->hash, hash);
}

static const struct known_picture *find_generation(const struct tag *tag, uint32_t generation)
{
    for (size_t i = 0; generation != 0 && i < COUNT_OF(tag->pictures); i++)
        if (tag->pictures[i].generation == generation)
            return &tag->pictures[i];
    return NULL;
}

const struct known_picture *tag_current_picture(const struct tag *tag)
{
    static const struct known_picture nothing = {.is_unrecorded = true};
    const struct air_status *status = &tag->contact.status;
    if (status->generation == 0)
        return &nothing;
    const struct known_picture *picture = find_generation(tag, status->generation);
    return picture && picture->check == status->check ? picture : NULL;
}

const struct known_picture *tag_staged_picture(const struct tag *tag, unsigned place)
{
    return find_generation(tag, air_staged_generation(&tag->contact.status, place));
}

bool status_holds(const struct air_status *status, uint32_t generation)
{
    bool holds = generation == status->generation;
    for (unsigned place = 0; place < AIR_MAX_STAGED; place++)
        holds |= generation == air_staged_generation(status, place);
    return holds && generation != 0;
}

struct staged_pictures tag_staged_pictures(const struct tag *tag)
{
    struct staged_pictures staged = {0};
    for (; air_staged_generation(&tag->contact.status, staged.count) != 0; staged.count++) {
        const struct known_picture *picture = tag_staged_picture(tag, staged.count);
        staged.pictures[staged.count] = picture ? *picture : (struct known_picture){.is_unrecorded = true};
    }
    return staged;
}

unsigned staged_pictures_kept(const struct staged_pictures *staged, const struct switch_plan *plan)
{
    unsigned kept = 0;
    while (kept < staged->count && kept < plan->count &&
           picture_is(&staged->pictures[kept], &plan->switches[kept].hash) &&
           staged->pictures[kept].switch_time == plan->switches[kept].time)
        kept++;
    /* The rest are dropped by arming those that stay, which must not start an offer without its end. */
    while (kept > 0 && kept < staged->count && !switch_plan_may_stop_after(plan, kept))
        kept--;
    return kept;
}

void tag_remember_picture(struct tag *tag, const struct known_picture *picture)
{
    const struct air_status *status = &tag->contact.status;
    struct known_picture *oldest = NULL;
    for (struct known_picture *place = tag->pictures; place < tag->pictures + COUNT_OF(tag->pictures);
         place++) {
        if (place->generation == picture->generation) {
            oldest = place;
            break;
        }
        if (!status_holds(status, place->generation) && (!oldest || place->generation < oldest->generation))
            oldest = place;
    }
    assert(oldest); /* There are more places than a tag holds pictures. */
    *oldest = *picture;
}

void tag_record_countdown_sent(struct tag *tag, int64_t switch_time)
{
    /* Until a status tells which of the two countdowns runs, the earlier one counts. */
    tag->armed_time = tag->armed_time ? earlier(tag->armed_time, switch_time) : switch_time;
    tag->arm_known_at = 0;
}

void tag_record_clock_jump(struct tag *tag)
{
    if (tag->plan.end_time != 0)
        tag->plan.coming = (struct switch_plan){.review_time = SWITCHES_UNKNOWN};
    tag->arm_known_at = 0;
    if (tag->armed_time != 0)
        tag->armed_time = ARMED_FOR_UNKNOWN_TIME;
}
