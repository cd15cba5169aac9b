/* Joins, welcomes and statuses: which tags have a session, and through which access point. A session lives
 * in memory only (see proto/air/session.h). Times are on the steady clock. */
#pragma once

#include "server/delivery/radio/internal.h"

/* Answers a join, or puts a status into its tag's `contact` and marks the tag as due. A frame that is
 * forged, altered or replayed is only counted. */
void sessions_handle_frame(struct radio *radio, struct access_point *access_point,
                           const struct peer_heard *heard, int64_t now);

/* Ends the tag's session, if it has one, and with it any operation. */
void sessions_end(struct radio *radio, struct radio_tag *remote);

/* As expire_session in transport.h. */
int64_t sessions_expire(struct radio *radio, struct radio_tag *remote, int64_t now);

/* A tag does not learn that it was deleted, and would not join again for minutes. So its session is put
 * aside, and goes on if the tag is enrolled again with the same key. */
void sessions_suspend(struct radio *radio, struct radio_tag *remote, int64_t now);
void sessions_resume(struct radio *radio, struct radio_tag *remote, int64_t now);

void sessions_free(struct radio *radio);
