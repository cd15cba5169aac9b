/* The running gateway, and the services that it is made of. A service is a thin entry, NAME_service.c, that
 * reads flags and settings and passes them to the module that does the work. services.c lists them. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/flags.h"
#include "server/storage/storage.h"

/* For the loop's thread. Each service sets its own pointer in `start`, and frees it in `destroy`. */
struct gateway {
    uv_loop_t *loop;
    const char *data_dir;
    char *database_path;
    const struct flags *flags;
    struct storage *storage;
    struct events events;
    json_t *settings; /* Every setting by name. A change replaces the object, and never edits it. */
    bool stopping;
    struct api *api;

    struct daily_backup *daily_backup;
    struct retention *retention;
    struct sign_in *sign_in;
    struct webhooks *webhooks;
    struct price_timer *price_timer;
    struct delivery *delivery;
    struct rollouts *rollouts;
    struct folder_watcher *folder_watcher; /* NULL without --import-dir. */
    struct chain *chain;                   /* NULL without --nats. */
    struct attention *attention;
};

/* A field of GET and PATCH /settings. Tables of these end with {0}. */
struct setting {
    const char *name;
    const char *fallback; /* The default, as JSON text. */
    /* Checks the field `name` of `patch` (see fields.h), and may replace it with its usual spelling. NULL
     * makes the setting read-only. */
    bool (*check)(json_t *patch, const char *name, struct error *error);
};

/* Lent to each service during PATCH /settings. */
struct settings_change {
    const json_t *before;
    const json_t *after;
    const struct author *author;
    json_t *answer; /* Fields to add to the request's answer, such as "update". */
};

/* Any member but `name` may be NULL. The functions run on the loop, except those that get a `db`, which run
 * inside a write job. */
struct service {
    const char *name;
    const struct flag *flags; /* More flags for `inkrail serve`. */
    const struct setting *settings;

    /* May block. `stop` and `destroy` follow only if it succeeded. */
    bool (*start)(struct gateway *gateway, struct error *error);
    /* Closes every libuv handle and begins nothing new. The loop then runs until all jobs have called back.
     */
    void (*stop)(struct gateway *gateway);
    void (*destroy)(struct gateway *gateway);

    /* Runs inside the write job of PATCH /settings, and can refuse the change. */
    bool (*write_settings)(struct db *db, struct settings_change *change, struct error *error);
    /* Runs after that job's commit, when gateway->settings has the new values. */
    void (*settings_changed)(struct gateway *gateway);

    void (*metrics)(struct gateway *gateway, struct buffer *out); /* See server/base/metrics.h. */

    /* Runs hourly, to delete rows that expired before `cutoff`, which is the setting `history_days` before
     * the trusted time (server/storage/trusted_time.h). Other periods must count back from that time too. It
     * deletes a few thousand at most, so that other writes do not wait long, and returns true to be run
     * again. */
    bool (*prune)(struct db *db, int64_t cutoff);
    /* Runs after each hour's `prune`, even if that failed, to have old files deleted. */
    void (*prune_files)(struct gateway *gateway, int64_t trusted_time);
};

/* Every service, ending with NULL. They start in this order and stop in the reverse. */
extern const struct service *const services[];

/* The same in alphabetical order, which is how --help, /settings and /metrics list them. Static memory. */
const struct service *const *services_by_name(void);

/* Runs a gateway until SIGTERM or SIGINT. */
bool gateway_serve(const struct flags *flags, struct error *error);
