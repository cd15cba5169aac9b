/* Joins, welcomes and statuses. A session lives in memory only: see proto/air/session.h. */
#pragma once

#include "server/base/map.h"
#include "server/delivery/tag.h"
#include "server/link/link_codec.h"

struct sessions {
    struct map addresses; /* To the tag that has a session or an offer there. */
    struct map suspended; /* By tag id. */
    int64_t sweep_at;
    uint64_t begun;
    uint64_t frames_refused;
};

extern const struct aes_block gateway_aes;

/* Changes nothing for a frame that is forged, altered or replayed. */
void sessions_handle_frame(struct delivery *delivery, struct access_point *access_point,
                           const struct peer_heard *heard);

void sessions_end(struct delivery *delivery, struct tag *tag);

/* Ends a session that the tag must have given up by now. Otherwise gives the time at which it will have. */
int64_t sessions_expire(struct delivery *delivery, struct tag *tag);

/* A tag does not learn that it was deleted, and would not join again for minutes. So its session is put
 * aside, and goes on if the tag is enrolled again with the same key. */
void sessions_suspend(struct delivery *delivery, struct tag *tag);
void sessions_resume(struct delivery *delivery, struct tag *tag);

void sessions_free(struct sessions *sessions);
