/* The running gateway, and how a part joins it. A file server/api/NAME_part.c defines
 * `const struct gateway_part NAME_part`; the build finds it by its name. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/flags.h"
#include "server/storage/storage.h"

/* Owned by the loop. Each part sets its own pointer in `start`, and frees it in `destroy`. */
struct gateway {
    uv_loop_t *loop;
    const char *data_dir;
    const struct flags *flags;
    struct storage *storage;
    struct events events;
    json_t *settings; /* Every setting by name. Replaced, never changed, so a reference stays whole. */
    bool stopping;

    struct api *api;
    struct sign_in *sign_in;
    struct webhooks *webhooks;
    struct retention *retention;
    struct backups *backups;

    struct catalog *catalog;
    struct importer *importer;
    struct templates *templates;
    struct delivery *delivery;
    struct rollouts *rollouts;
    struct chain *chain;
};

/* A field of GET and PATCH /settings. Tables of these end with {0}. */
struct setting {
    const char *name;
    const char *fallback; /* The default, as JSON text. */
    /* Checks the field `name` of `patch` (see fields.h), and may replace it with its usual spelling. */
    bool (*check)(json_t *patch, const char *name, struct error *error);
};

struct settings_change {
    const json_t *before;
    const json_t *after;
    const struct author *author;
    json_t *answer; /* Add to it, such as "update". */
};

bool settings_differ(const struct settings_change *change, const char *name);

/* Parts start from the lowest order up, and stop the other way. Requests arrive only once all have started.
 */
enum {
    ORDER_TEMPLATES = 20,
    ORDER_CATALOG = 30,
    ORDER_DELIVERY = 40,
    ORDER_FIRMWARE = 50,
    ORDER_IMPORT = 60,
    ORDER_CHAIN = 70,
};

/* Any member may be NULL. All are called on the loop, except those that get a `db`. */
struct gateway_part {
    int order;
    const struct flag *flags; /* More flags for `inkrail serve`. */
    const struct setting *settings;

    /* May block. `stop` and `destroy` follow only if it succeeded. */
    bool (*start)(struct gateway *gateway, struct error *error);
    /* Close every libuv handle and begin nothing new. The loop then runs until all jobs have called back. */
    void (*stop)(struct gateway *gateway);
    void (*destroy)(struct gateway *gateway);

    /* Inside the write job of PATCH /settings, which it can refuse; then after that job's commit. */
    bool (*write_settings)(struct db *db, struct settings_change *change, struct error *error);
    void (*settings_changed)(struct gateway *gateway, struct settings_change *change);

    void (*metrics)(struct gateway *gateway, struct buffer *out); /* See server/base/metrics.h. */

    /* An hourly write job: deletes a few thousand rows at most that expired before `cutoff`, which is the
     * setting `history_days` ago. It is run again at once for as long as it returns true. */
    bool (*prune)(struct db *db, int64_t cutoff);
};

/* Every part, ending with NULL. */
extern const struct gateway_part *const gateway_parts[];

/* The same from the lowest order up, as a new array. */
const struct gateway_part **gateway_parts_in_order(void);

/* Runs a gateway until SIGTERM or SIGINT. */
bool gateway_serve(const struct flags *flags, struct error *error);
