/* What routes may use of the running gateway. The gateway owns this struct and all that it points to, fills
 * it in before the first request, and keeps it until the last one has been freed.
 *
 * The paths and storage_read_now() are safe on any thread. The rest is for the loop's thread. */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

/* Gets either `settings`, whose reference it takes, or an error. */
typedef void (*api_settings_changed)(void *context, json_t *settings, const struct error *error);

struct api_context {
    uv_loop_t *loop;
    struct storage *storage;
    struct events *events;
    const char *data_dir;
    const char *database_path;

    struct sign_in *sign_in;
    struct webhooks *webhooks;
    struct price_timer *price_timer;
    struct delivery *delivery;
    struct rollouts *rollouts;
    struct attention *attention;
    struct chain *chain; /* NULL unless the store belongs to a chain. */

    /* Settings and metrics involve every service, so routes ask the gateway. Each call gets `gateway`. */
    void *gateway;
    /* Returns a new object. */
    json_t *(*get_settings)(void *gateway);
    /* Calls `done` exactly once, perhaps before it returns. `author` and `patch` must last until then. */
    void (*change_settings)(void *gateway, const struct author *author, json_t *patch,
                            api_settings_changed done, void *context);
    void (*add_service_metrics)(void *gateway, struct buffer *out);
};
