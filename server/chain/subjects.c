#include "server/chain/subjects.h"

#include "server/base/url.h"

#include <string.h>

bool subjects_check_store(const char *store, struct error *error)
{
    size_t length = strspn(store, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    return (length > 0 && length <= STORE_ID_MAX && !store[length]) ||
           FAIL(error, ERROR_USAGE, "--store: must be 1 to %d letters, digits, - or _", STORE_ID_MAX);
}

char *subjects_make(const char *store, const char *topic)
{
    return store ? xasprintf(STORE_PREFIX "%s.%s", store, topic) : xasprintf(CHAIN_PREFIX "%s", topic);
}

char *subjects_consumer(const char *store, bool own)
{
    return xasprintf("%s-%s", store, own ? "store" : "chain");
}

static const char *after(const char *text, const char *prefix)
{
    return text && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

const char *subjects_topic(const char *subject, const char *store)
{
    return store ? after(after(after(subject, STORE_PREFIX), store), ".") : after(subject, CHAIN_PREFIX);
}

const char *subjects_promotion_key(const char *topic)
{
    return after(topic, PROMOTION_TOPIC);
}

const char *subjects_route(const char *topic, bool for_whole_chain, const char *currency, bool has_body,
                           struct buffer *path)
{
    const char *key = subjects_promotion_key(topic);
    bool is_products = strcmp(topic, "products") == 0;
    if (key || is_products || strcmp(topic, "prices") == 0) {
        buffer_add_text(path, key ? "/promotions/keys/" : is_products ? "/imports" : "/prices");
        url_encode(path, key ? key : "");
        buffer_printf(path, "?price_source=%s", for_whole_chain ? "chain" : "store");
        if (currency) {
            buffer_add_text(path, "&currency=");
            url_encode(path, currency);
        }
        return !key ? "POST" : has_body ? "PUT" : "DELETE";
    }
    const char *template = after(topic, "templates.");
    const char *name = template ? template : after(topic, "assets.");
    if (!name)
        return NULL;
    buffer_add_text(path, template ? "/templates/" : "/assets/");
    url_encode(path, name);
    return "PUT";
}
