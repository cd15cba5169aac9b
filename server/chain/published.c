#include "server/chain/published.h"

#include "server/chain/subjects.h"
#include "server/import/price_list.h"

#include <string.h>

/* Setting one of these can end or rescale the others, so they are remembered and compared only together. */
static const char *const price_members[] = {"price",     "sale_price", "sale_starts", "sale_ends",
                                            "starts_at", "ends_at",    "unit_price",  "prior_price"};

struct known_product {
    json_t *members;
    json_t *sequences; /* For one store: the number of the message that last set each member. */
};

typedef void (*product_visit)(struct published *published, json_t *product, json_int_t sequence);

static const char *sku_of(const json_t *product)
{
    return json_string_value(json_object_get(product, "sku"));
}

static bool is_price_member(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(price_members); i++)
        if (strcmp(name, price_members[i]) == 0)
            return true;
    return false;
}

static bool has_prices(const json_t *product)
{
    for (size_t i = 0; i < COUNT_OF(price_members); i++)
        if (json_object_get(product, price_members[i]))
            return true;
    return false;
}

static void forget_prices(json_t *product)
{
    for (size_t i = 0; i < COUNT_OF(price_members); i++)
        json_object_del(product, price_members[i]);
}

static json_t *members_of(const struct published *published, const char *sku)
{
    const struct known_product *known = map_get_text(&published->products, sku);
    return known ? known->members : NULL;
}

static void remember(struct published *published, json_t *product, json_int_t sequence)
{
    struct known_product *known = map_get_text(&published->products, sku_of(product));
    if (!known) {
        known = xmalloc(sizeof *known);
        *known = (struct known_product){json_object(), .sequences = published->store ? json_object() : NULL};
        map_put_text(&published->products, sku_of(product), known);
    }
    if (has_prices(product))
        forget_prices(known->members);
    json_object_update(known->members, product);
    const char *name;
    json_t *value;
    if (known->sequences)
        json_object_foreach (product, name, value)
            json_object_set_new(known->sequences, name, json_integer(sequence));
}

/* A later message to the whole chain overwrites what one store was sent, except for its prices. Forget the
 * overwritten members, so that the next list sends them again. */
static void forget_overwritten(struct published *published, json_t *product, json_int_t sequence)
{
    const struct known_product *known = map_get_text(&published->products, sku_of(product));
    if (!known)
        return;
    const char *name;
    json_t *value;
    json_object_foreach (product, name, value) {
        bool is_later = sequence > json_integer_value(json_object_get(known->sequences, name));
        if (is_later && !is_price_member(name) && !json_equal(value, json_object_get(known->members, name)))
            json_object_del(known->members, name);
    }
}

static void visit_products(struct published *published, natsMsg *message, uint64_t sequence,
                           product_visit visit)
{
    struct buffer file = {0};
    struct import_options options = {.settings = *published->settings};
    struct price_list list = {0};
    buffer_add(&file, natsMsg_GetData(message), (size_t)natsMsg_GetDataLength(message));
    import_options_read(NULL, &options, NULL);
    struct error error;
    bool readable = price_list_read(&file, &options, &list, &error);
    for (size_t i = 0; readable && i < list.count; i++) {
        json_t *product = price_record_json(&list.records[i], published->settings);
        visit(published, product, (json_int_t)sequence);
        json_decref(product);
    }
    price_list_free(&list);
}

/* The result of a `prices` message depends on the time and on the store. So forget those products' prices,
 * and the next list sends them again. */
static void handle_prices(struct published *published, natsMsg *message)
{
    json_t *prices = json_loadb(natsMsg_GetData(message), (size_t)natsMsg_GetDataLength(message), 0, NULL);
    for (size_t i = 0; i < json_array_size(prices); i++) {
        const char *sku = sku_of(json_array_get(prices, i));
        if (sku)
            forget_prices(members_of(published, sku));
    }
    json_decref(prices);
}

static bool has_topic(natsMsg *message, const char *store, const char *topic)
{
    return natsMsg_GetDataLength(message) > 0 &&
           strcmp(subjects_topic(natsMsg_GetSubject(message), store), topic) == 0;
}

static void handle_message(void *context, natsMsg *message, uint64_t sequence)
{
    struct published *published = context;
    if (has_topic(message, published->store, "products"))
        visit_products(published, message, sequence, remember);
    else if (has_topic(message, published->store, "prices"))
        handle_prices(published, message);
}

static void handle_chain_message(void *published, natsMsg *message, uint64_t sequence)
{
    if (has_topic(message, NULL, "products"))
        visit_products(published, message, sequence, forget_overwritten);
}

bool published_read(struct published *published, const struct broker *broker, struct error *error)
{
    published_free(published);
    char *subject = subjects_make(published->store, ">");
    bool read = broker_replay(broker, PRICES_STREAM, subject, handle_message, published, error);
    free(subject);
    if (!read || !published->store || published->products.count == 0)
        return read;
    return broker_replay(broker, PRICES_STREAM, CHAIN_PREFIX ">", handle_chain_message, published, error);
}

bool published_has(const struct published *published, const json_t *product)
{
    const json_t *known = members_of(published, sku_of(product));
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)product, name, value)
        if (!json_equal(value, json_object_get(known, name)))
            return false;
    for (size_t i = 0; has_prices(product) && i < COUNT_OF(price_members); i++)
        if (json_object_get(known, price_members[i]) && !json_object_get(product, price_members[i]))
            return false;
    return true;
}

static void release(void *product)
{
    struct known_product *known = product;
    json_decref(known->members);
    json_decref(known->sequences);
    free(known);
}

void published_free(struct published *published)
{
    map_free(&published->products, release);
}
