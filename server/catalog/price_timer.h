/* Starts and ends scheduled prices when their time comes, and publishes "products.changed". Call these from
 * the loop's thread. */
#pragma once

#include "server/storage/storage.h"

struct price_timer;

/* Blocks for one read. The arguments are borrowed until price_timer_destroy(). */
struct price_timer *price_timer_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                      struct error *error);

/* Call it after each commit that changed products: the timer then reads the schedule again. */
void price_timer_products_changed(struct price_timer *timer);

/* True while scheduled prices wait for a wall clock that is unset or has gone back. */
bool price_timer_clock_is_behind(const struct price_timer *timer);

/* Stop it, run the loop until it has nothing left to do, and then destroy it. */
void price_timer_stop(struct price_timer *timer);
void price_timer_destroy(struct price_timer *timer);
