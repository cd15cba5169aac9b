/* What goes wrong in the shop: on the air, on the cables, in the tags and in the gateway. */
#pragma once

#include <stdint.h>

/* Starts a fault at random, or ends one. */
void faults_change_one(void);

/* Ends them all, and starts the gateway if it is down. */
void faults_end_all(void);

/* Cuts the power of the access points and the wired tag until the true time given, while the radio tags go on
 * by themselves. At random, the gateway goes down too. Nothing is sent, so such days take little real time.
 */
void faults_black_out_until(int64_t time);
