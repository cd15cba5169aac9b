/* What has been published so far, to the whole chain or to one store: a copy of the catalog, as a store has
 * it that follows the stream and changes nothing by itself. So it includes what other programs have
 * published.
 *
 * The copy is kept in a cache file and reads only the messages that are new to it. It is made again from the
 * stream's start if the file is lost or damaged, or the stream no longer has what the copy was made from. For
 * one thread; every call blocks. */
#pragma once

#include "server/chain/published_cache.h"
#include "server/chain/published_messages.h"
#include "server/storage/published.h"

/* The caller owns it. Set the first group, whose texts are borrowed, leave the rest zero, and end with
 * published_close(). */
struct published {
    const char *store;    /* NULL for the whole chain. */
    const char *currency; /* Of the stores that the copy stands for. */
    const char *folder;   /* As for published_cache_open(). */

    struct published_cache cache;
    struct published_position position;
};

/* Brings the copy up to the stream's end. After a failure of the broker, the next call goes on from there. */
bool published_read(struct published *published, const struct broker *broker, struct error *error);

/* After published_read(): what this body would do if it were published now. NULL is an empty body. False if
 * the copy turns out to be damaged; it is then discarded, and the trial says nothing. */
bool published_try_now(struct published *published, const char *topic, const json_t *body,
                       struct trial *trial);

void published_close(struct published *published);
