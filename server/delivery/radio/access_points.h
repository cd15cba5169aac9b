/* The access points, registered or found on a serial port: their connections, and the messages that come
 * over those. */
#pragma once

#include "server/delivery/radio/internal.h"

/* The callbacks to give to links_open(). */
struct links_owner access_points_as_link_owner(struct radio *radio);

/* Reads the database's list, and closes the link of any access point whose key is no longer good. The second
 * logs a failure and tries again at each heartbeat; until it succeeds, no key opens a new link. */
bool access_points_load(struct radio *radio, struct error *error);
void access_points_reload(struct radio *radio);

/* As radio_run(). */
int64_t access_points_run(struct radio *radio, struct moment now);

/* Records when each was last seen, and stops using its peer. */
void access_points_stop(struct radio *radio);
void access_points_free(struct radio *radio);
