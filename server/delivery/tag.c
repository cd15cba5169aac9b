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

const struct known_picture *tag_staged_picture(const struct tag *tag)
{
    return find_generation(tag, tag->contact.status.staged_generation);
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
        bool is_held = place->generation != 0 && (place->generation == status->generation ||
                                                  place->generation == status->staged_generation);
        if (!is_held && (!oldest || place->generation < oldest->generation))
            oldest = place;
    }
    assert(oldest); /* A tag holds two pictures at most. */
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
    tag->plan.staging = STAGING_UNKNOWN;
    tag->arm_known_at = 0;
    if (tag->armed_time != 0)
        tag->armed_time = ARMED_FOR_UNKNOWN_TIME;
}
