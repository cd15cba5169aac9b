/* Where the items come from. A new way to fail gets a kind in kinds.h, and a source in a file NAME_items.c,
 * which is declared here and listed in sources.c.
 *
 * A source adds all its items at every pass, worked out from the present state, so they clear by themselves.
 * With an item's `wait_ms` it waits out a short trouble, such as a reconnection, so that its items do not
 * come and go. */
#pragma once

#include "server/attention/attention.h"
#include "server/base/instant.h"

/* How long an access point that has lost its link is given to connect again. Its tags wait as long, so that
 * they are announced with it. */
#define RECONNECT_WAIT_MS (3 * SECOND_MS)

/* How long access points and tags are given to return after the gateway has started. */
#define REJOIN_WAIT_MS (30 * SECOND_MS)

/* One making of the list. */
struct attention_pass {
    const struct attention_services *services; /* Those that it points to are for the loop's thread. */
    const struct announcer *announcer;         /* For the loop's thread. */
    int64_t now;
    int64_t running_ms; /* Since the gateway started. */
    struct attention_items *list;
    bool is_incomplete; /* A source sets it if it could not read the database on the loop. */

    /* For tag_items.c, from its first function to its second. The pass frees it. */
    struct doubtful_tag *tags;
    size_t tag_count;
};

/* Either function may be NULL. They run about once a second, so they must be quick. */
struct attention_source {
    void (*on_loop)(struct attention_pass *pass);
    void (*in_read_job)(struct attention_pass *pass, struct db *db); /* After all those on the loop. */
};

/* Ends with NULL. */
extern const struct attention_source *const attention_sources[];

extern const struct attention_source access_point_source;
extern const struct attention_source backup_source;
extern const struct attention_source chain_source;
extern const struct attention_source channel_source;
extern const struct attention_source clock_source;
extern const struct attention_source disk_source;
extern const struct attention_source rollout_source;
extern const struct attention_source tag_source;
extern const struct attention_source import_source;
extern const struct attention_source webhook_source;
