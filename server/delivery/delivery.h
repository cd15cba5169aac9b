/* Delivery: keeps every tag's glass in step with the database, through the access points. It follows
 * commits by itself (see server/storage/updates.h). Everything here is for the loop's thread.
 *
 *     roster -> steer -> reconcile -> studio (plan, in the pool) -> exchange -> scheduler -> link
 *                 ^                                                                           |
 *     ledger <----+------------------------------ sessions <---- access points <--------------+
 */
#pragma once

#include "server/base/buffer.h"
#include "server/delivery/maintenance.h"
#include "server/storage/storage.h"

struct delivery;

struct delivery_options {
    const char *link_listen;
    unsigned cycle_log2;
    unsigned status_period_s;
};

struct delivery *delivery_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                const struct delivery_options *options, struct error *error);
void delivery_add_serial_port(struct delivery *delivery, const char *path);
void delivery_set_maintenance(struct delivery *delivery, const struct maintenance_settings *settings);

/* Stop, let the loop run dry, then destroy. */
void delivery_stop(struct delivery *delivery);
void delivery_destroy(struct delivery *delivery);

/* Call it before looking at states: those that follow from the time, as at a timed switch, are otherwise a
 * turn of the loop behind. Not for use from delivery's own callbacks. */
void delivery_catch_up(struct delivery *delivery);

/* HOST:PORT of the TLS link. */
const char *delivery_link_address(const struct delivery *delivery);

/* Flashes the LED, if the tag can be reached soon. False when there is no such tag. */
bool delivery_locate(struct delivery *delivery, uint64_t tag_id);

/* Call these after the commit that deletes a tag, and after any that changes an access point. */
void delivery_forget_tag(struct delivery *delivery, uint64_t tag_id);
void delivery_reload_access_points(struct delivery *delivery);

void delivery_metrics(struct delivery *delivery, struct buffer *out);
