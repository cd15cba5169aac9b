/* Registered access points, for jobs. A record's name lasts until the next query of the same kind, or the
 * job's end. */
#pragma once

#include "proto/link/message.h"
#include "server/storage/storage.h"

#include <stdint.h>

struct access_point_record {
    uint64_t id;
    const char *name;
    bool has_key; /* One that was found on a serial port has none. */
    uint8_t key[LINK_KEY_BYTES];
    uint8_t channel;
    int64_t last_seen;
};

bool storage_access_point(struct db *db, uint64_t id, struct access_point_record *record);
void storage_access_points(struct db *db,
                           void (*visit)(void *context, const struct access_point_record *record),
                           void *context);
int64_t storage_access_point_count(struct db *db);

/* The first of the default channels that the fewest access points use. */
uint8_t storage_least_used_channel(struct db *db);

void storage_set_access_point(struct db *db, const struct access_point_record *record);
void storage_set_access_point_seen(struct db *db, uint64_t id, int64_t last_seen);
bool storage_delete_access_point(struct db *db, uint64_t id);
