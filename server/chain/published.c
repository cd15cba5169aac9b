#include "server/chain/published.h"

#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/base/instant.h"
#include "server/catalog/prune.h"
#include "server/catalog/write.h"
#include "server/chain/published_doubts.h"
#include "server/storage/promotions.h"
#include "server/storage/settings.h"

#include <string.h>

/* What one commit applies. Each commit costs a disk flush, and its messages wait in memory. */
#define BATCH_MESSAGES 1000
#define BATCH_BYTES (8u << 20)
/* No comparison needs the past. This covers the 30-day low all the same. */
#define HISTORY_KEPT (35 * DAY_MS)

/* Opening. */

static void set_text(struct db *db, const char *setting, const char *text)
{
    json_t *value = json_string(text);
    storage_set_setting(db, setting, value);
    json_decref(value);
}

static bool create_job(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct published *published = context;
    storage_published_create(db);
    storage_set_published_position(db, &published->position);
    set_text(db, "currency", published->currency);
    set_text(db, "time_zone", LAST_TIME_ZONE);
    return true;
}

static bool start_again(struct published *published, struct published_position position, struct error *error)
{
    published->position = position;
    return published_cache_discard(&published->cache, error) &&
           published_cache_write(&published->cache, create_job, published, error);
}

static bool load_job(struct db *db, void *position, struct error *error)
{
    (void)error;
    return storage_published_position(db, position);
}

static bool open_cache(struct published *published, const struct stream_extent *stream, struct error *error)
{
    enum {
        NAME_BYTES = 8
    };
    char identity[2 * NAME_BYTES + 1];
    char *name =
        xasprintf("%s-%s-%s%s", hex_encode(identity, stream->identity, NAME_BYTES), published->currency,
                  published->store ? "store-" : "chain", published->store ? published->store : "");
    bool opened = published_cache_open(&published->cache, published->folder, name, error);
    free(name);
    return opened;
}

static bool load_position(struct published *published, const struct stream_extent *stream,
                          struct error *error)
{
    struct published_cache *cache = &published->cache;
    if (cache->storage && storage_read_now(cache->storage, load_job, &published->position, error))
        return true;
    return start_again(published, (struct published_position){.removed = stream->removed}, error);
}

/* If the stream has lost messages, stores may have applied them or may never get them. So everything that it
 * still holds is in doubt, and the next list is sent in full. */
static bool check_against_stream(struct published *published, const struct broker *broker,
                                 const struct stream_extent *stream, struct error *error)
{
    const struct published_position *position = &published->position;
    int64_t stored_at_ns = 0;
    if (position->sequence != 0 && !stream_read_timestamp(broker, position->sequence, &stored_at_ns, error))
        return false;
    if (stored_at_ns == position->stored_at_ns && stream->removed == position->removed)
        return true;
    return start_again(published,
                       (struct published_position){.removed = stream->removed, .doubted_to = stream->last},
                       error);
}

/* Catching up. */

struct batch {
    struct published *published;
    struct stream_message messages[BATCH_MESSAGES];
    size_t count;
    size_t bytes;
    bool has_failed; /* In the database, not at the broker. */
};

static bool apply_job(struct db *db, void *context, struct error *error)
{
    struct batch *batch = context;
    struct published_position position = batch->published->position;
    for (const struct stream_message *message = batch->messages; message < batch->messages + batch->count;
         message++) {
        if (!published_apply(db, message, message->sequence <= position.doubted_to, error))
            return false;
        position.sequence = message->sequence;
        position.stored_at_ns = message->stored_at_ns;
    }
    int64_t cutoff = position.stored_at_ns / 1000000 - HISTORY_KEPT;
    while (catalog_prune(db, cutoff) || storage_prune_promotions(db, cutoff))
        continue;
    storage_set_published_position(db, &position);
    return true;
}

static void empty_batch(struct batch *batch)
{
    while (batch->count > 0)
        stream_message_free(&batch->messages[--batch->count]);
    batch->bytes = 0;
}

static bool apply_batch(struct batch *batch, struct error *error)
{
    batch->has_failed =
        batch->count > 0 && !published_cache_write(&batch->published->cache, apply_job, batch, error);
    empty_batch(batch);
    return !batch->has_failed;
}

static bool add_to_batch(void *context, const struct stream_message *message, struct error *error)
{
    struct batch *batch = context;
    batch->messages[batch->count++] = *message;
    batch->bytes += message->size;
    return (batch->count < BATCH_MESSAGES && batch->bytes < BATCH_BYTES) || apply_batch(batch, error);
}

static bool catch_up(struct batch *batch, const struct broker *broker, uint64_t last, struct error *error)
{
    const struct published *published = batch->published;
    bool caught_up = stream_replay(broker, published->store, published->position.sequence + 1, last,
                                   add_to_batch, batch, error) &&
                     apply_batch(batch, error);
    empty_batch(batch);
    return caught_up;
}

bool published_read(struct published *published, const struct broker *broker, struct error *error)
{
    struct stream_extent stream;
    if (!stream_read_extent(broker, &stream, error))
        return false;
    /* Opening may wait for another publisher, which moves both the copy and the stream on. */
    if (!published->cache.path &&
        !(open_cache(published, &stream, error) && stream_read_extent(broker, &stream, error)))
        return false;
    if (!load_position(published, &stream, error) || !check_against_stream(published, broker, &stream, error))
        return false;

    struct batch *batch = xcalloc(1, sizeof *batch);
    batch->published = published;
    bool read = catch_up(batch, broker, stream.last, error);
    if (batch->has_failed) { /* The file may be damaged. */
        struct published_position start = {.removed = stream.removed,
                                           .doubted_to = published->position.doubted_to};
        read = start_again(published, start, error) && catch_up(batch, broker, stream.last, error);
    }
    if (batch->has_failed)
        error_prefix(error, "%s: ", published->cache.path);
    free(batch);
    return read;
}

/* Trying. */

struct attempt {
    struct stream_message message;
    struct trial *trial;
};

static bool try_job(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct attempt *attempt = context;
    published_try(db, &attempt->message, attempt->trial);
    return true;
}

bool published_try_now(struct published *published, const char *topic, const json_t *body,
                       struct trial *trial)
{
    char *text = body ? json_dumps(body, JSON_COMPACT) : xstrdup("");
    struct attempt attempt = {{.stored_at_ns = clock_now() * 1000000,
                               .for_whole_chain = !published->store,
                               .topic = xstrdup(topic),
                               .body = text,
                               .size = strlen(text)},
                              trial};
    struct error error;
    bool tried = storage_read_now(published->cache.storage, try_job, &attempt, &error);
    stream_message_free(&attempt.message);
    if (!tried) {
        trial_free(trial);
        published_cache_discard(&published->cache, &error);
    }
    return tried;
}

void published_close(struct published *published)
{
    published_cache_close(&published->cache);
}
