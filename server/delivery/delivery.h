/* Delivery keeps every tag's glass in step with the database. It sees by itself which tags a commit has
 * touched (see server/storage/updates.h). Everything here is for the loop's thread.
 *
 * docs/delivery.md tells how it decides, and what each file of this folder does. */
#pragma once

#include "server/base/buffer.h"
#include "server/delivery/maintenance.h"
#include "server/storage/storage.h"

struct delivery;

struct delivery_options {
    const char *link_listen;  /* HOST:PORT, where access points connect over TLS. */
    unsigned cycle_log2;      /* A tag listens once in 2^n slots. */
    unsigned status_period_s; /* How often an idle tag is polled. */
};

/* Loads the tags and the access points, which blocks. The loop, the storage and the events must outlive the
 * result; the options need not. */
struct delivery *delivery_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                const struct delivery_options *options, struct error *error);

/* Both copy their argument. */
void delivery_add_serial_port(struct delivery *delivery, const char *path);
void delivery_set_maintenance(struct delivery *delivery, const struct maintenance_settings *settings);

/* Stop, run the loop until it has nothing left to do, then destroy. */
void delivery_stop(struct delivery *delivery);
void delivery_destroy(struct delivery *delivery);

/* Advances the tags that are due. Call it before reading their states (views.h), which otherwise lack what
 * has happened in this turn of the loop. */
void delivery_catch_up(struct delivery *delivery);

/* HOST:PORT of the TLS link, with the port that was bound. The text is delivery's. */
const char *delivery_link_address(const struct delivery *delivery);

/* Flashes the LED, if the tag can be reached soon. False when there is no such tag. */
bool delivery_locate(struct delivery *delivery, uint64_t tag_id);

/* Call these after the commit that deletes a tag, and after any that changes an access point. */
void delivery_forget_tag(struct delivery *delivery, uint64_t tag_id);
void delivery_reload_access_points(struct delivery *delivery);

/* Appends to the answer of GET /metrics. */
void delivery_metrics(struct delivery *delivery, struct buffer *out);
