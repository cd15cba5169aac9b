/* What has been published so far, to the whole chain or to one store, found by replaying the stream. So
 * publishing needs no state of its own, and also sees what other programs have published. For one thread;
 * published_read() blocks. */
#pragma once

#include "server/base/map.h"
#include "server/catalog/settings.h"
#include "server/chain/broker.h"

/* The caller owns it. Set `store` and `settings`, leave the rest zero, and release with published_free(). */
struct published {
    const char *store; /* NULL for the whole chain. */
    const struct catalog_settings *settings;
    struct map products;
};

bool published_read(struct published *published, const struct broker *broker, struct error *error);

/* Whether a product, as price_record_json() gives it, has already been published just so. */
bool published_has(const struct published *published, const json_t *product);

void published_free(struct published *published);
