#include "server/chain/publish_list.h"

#include <string.h>

#define TOPIC "products"
/* Well under a server's usual limit of 1 MB, and a few seconds on a slow line. */
#define MESSAGE_BYTES (256u << 10)

static void remove_offset(json_t *product, const char *name)
{
    const char *instant = json_string_value(json_object_get(product, name));
    if (instant)
        json_object_set_new(product, name, json_stringn(instant, strlen(instant) - strlen("Z")));
}

static json_t *product_of(const struct publication *publication, const struct price_record *record)
{
    bool is_price = record->change.dates_are_for_price;
    const char *names[RECORD_DATE_COUNT] = {
        [RECORD_STARTS] = is_price ? "starts_at" : "sale_starts",
        [RECORD_ENDS] = is_price ? "ends_at" : "sale_ends",
        [RECORD_CARD_PRICE_ENDS] = "card_price_ends",
        [RECORD_MULTI_BUY_ENDS] = "multi_buy_ends",
    };
    json_t *product = price_record_json(record, publication->settings);
    for (enum record_date date = 0; date < RECORD_DATE_COUNT; date++)
        if (publication->keeps_local_dates && record->lacks_offset[date])
            remove_offset(product, names[date]);
    return product;
}

/* The products that are still to be sent. */
struct selection {
    struct publication *publication;
    const struct price_record **records;
    size_t count;
};

/* A new array of those from `first` on that fit in `limit` bytes, but of at least one. */
static json_t *next_batch(const struct selection *selection, size_t first, size_t limit)
{
    json_t *batch = json_array();
    size_t bytes = strlen("[");
    for (size_t i = first; i < selection->count; i++) {
        json_t *product = product_of(selection->publication, selection->records[i]);
        bytes += json_dumpb(product, NULL, 0, JSON_COMPACT) + strlen(",");
        if (bytes > limit && i > first) {
            json_decref(product);
            break;
        }
        json_array_append_new(batch, product);
    }
    return batch;
}

static bool needs_sending(struct publication *publication, const struct price_record *record,
                          const struct trial *trial)
{
    const char *sku = record->change.sku;
    if (json_object_get(trial->ends_promotion, sku))
        problems_add_grouped(&publication->list->problems, record->row, NULL,
                             "the row ends the price that a promotion gives \"%s\"", sku);
    if (!json_object_get(trial->ended, sku))
        return !json_object_get(trial->unchanged, sku);
    publication->ended++;
    problems_add_grouped(&publication->list->problems, record->row,
                         price_list_header(publication->list, FIELD_ENDS_AT),
                         "the price of \"%s\" has ended, so the row is not sent", sku);
    return false;
}

static void drop_unchanged(struct selection *selection, struct published *published)
{
    size_t kept = 0;
    bool is_usable = true;
    for (size_t next = 0; next < selection->count;) {
        json_t *batch = next_batch(selection, next, MESSAGE_BYTES);
        struct trial trial = {0};
        is_usable = is_usable && published_try_now(published, TOPIC, batch, &trial);
        for (size_t end = next + json_array_size(batch); next < end; next++)
            if (needs_sending(selection->publication, selection->records[next], &trial))
                selection->records[kept++] = selection->records[next];
        trial_free(&trial);
        json_decref(batch);
    }
    selection->count = kept;
}

static bool check_sizes(const struct selection *selection, size_t limit, struct error *error)
{
    for (size_t i = 0; i < selection->count; i++) {
        const struct price_record *record = selection->records[i];
        json_t *product = product_of(selection->publication, record);
        size_t bytes = json_dumpb(product, NULL, 0, JSON_COMPACT) + strlen("[]");
        json_decref(product);
        if (bytes > limit)
            return FAIL(
                error, ERROR_TOO_LARGE,
                "row %u: \"%s\" takes %zu bytes, and the NATS server's max_payload leaves room for %zu; "
                "nothing was published",
                record->row, record->change.sku, bytes, limit);
    }
    return true;
}

static bool send_all(const struct selection *selection, struct publisher *publisher, size_t limit,
                     struct error *error)
{
    size_t *sent = &selection->publication->sent;
    bool good = true;
    while (good && *sent < selection->count) {
        json_t *batch = next_batch(selection, *sent, limit < MESSAGE_BYTES ? limit : MESSAGE_BYTES);
        good = publisher_send(publisher, TOPIC, batch, error);
        *sent += good ? json_array_size(batch) : 0;
        json_decref(batch);
    }
    return good;
}

bool publish_list(struct publisher *publisher, struct publication *publication, struct error *error)
{
    const struct price_list *list = publication->list;
    size_t limit;
    if (!publisher_body_limit(publisher, &limit, error) ||
        (!publication->all && !publisher_read(publisher, error)))
        return false;
    struct selection selection = {publication, xcalloc(list->count + 1, sizeof(struct price_record *)),
                                  list->count};
    for (size_t i = 0; i < list->count; i++)
        selection.records[i] = &list->records[i];
    if (!publication->all)
        drop_unchanged(&selection, &publisher->published);
    bool good = check_sizes(&selection, limit, error) && send_all(&selection, publisher, limit, error);
    if (good)
        publisher_finish(publisher);
    free(selection.records);
    return good;
}
