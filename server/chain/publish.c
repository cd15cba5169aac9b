#include "server/chain/publish.h"

#include "server/chain/published.h"
#include "server/chain/subjects.h"

/* Well under a server's usual limit of 1 MB, and a few seconds on a slow line. */
#define MESSAGE_BYTES (256u << 10)

struct publish_batch {
    struct publication *publication;
    json_t *products;
    size_t bytes;
    char id[RANDOM_ID_SIZE]; /* The same in every try, so that the stream stores the message once. */
};

static bool send_batch(const struct broker *broker, void *context, struct error *error)
{
    struct publish_batch *batch = context;
    char *subject = subjects_make(batch->publication->store, "products");
    bool sent = broker_publish(broker, subject, batch->products, NULL, batch->id,
                               &batch->publication->sequence, error);
    free(subject);
    return sent;
}

static bool flush_batch(struct head_office *office, struct publish_batch *batch, struct error *error)
{
    size_t count = json_array_size(batch->products);
    head_office_random_id(batch->id);
    if (count > 0 && !batch->publication->dry_run && !head_office_run(office, send_batch, batch, error))
        return false;
    batch->publication->sent += count;
    batch->bytes = 0;
    json_array_clear(batch->products);
    return true;
}

static bool read_published(const struct broker *broker, void *published, struct error *error)
{
    return published_read(published, broker, error);
}

bool publish_list(struct head_office *office, struct publication *publication, struct error *error)
{
    struct published published = {.store = publication->store, .settings = publication->settings};
    struct publish_batch batch = {publication, .products = json_array()};
    bool good = head_office_run(office, read_published, &published, error);
    for (size_t i = 0; good && i < publication->list->count; i++) {
        json_t *product = price_record_json(&publication->list->records[i], publication->settings);
        if (publication->all || !published_has(&published, product)) {
            batch.bytes += json_dumpb(product, NULL, 0, JSON_COMPACT);
            json_array_append(batch.products, product);
        }
        json_decref(product);
        good = batch.bytes < MESSAGE_BYTES || flush_batch(office, &batch, error);
    }
    good = good && flush_batch(office, &batch, error);
    json_decref(batch.products);
    published_free(&published);
    return good;
}
