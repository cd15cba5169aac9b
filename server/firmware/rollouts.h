/* Runs the rollouts that the database holds: a few tags first, then the rest, and no more after a failure.
 * For the loop's thread. */
#pragma once

#include "server/delivery/delivery.h"

struct rollouts;

/* Goes on with those that were running. The arguments must outlive the result. */
struct rollouts *rollouts_start(uv_loop_t *loop, struct storage *storage, struct delivery *delivery);

/* Call it after a commit that adds, stops or resumes a rollout. */
void rollouts_follow(struct rollouts *rollouts, int64_t id);

/* Stop, run the loop until it has nothing left to do, then destroy. Stop before delivery does. */
void rollouts_stop(struct rollouts *rollouts);
void rollouts_destroy(struct rollouts *rollouts);
