/* Publishes a promotion, or its withdrawal. Blocks. */
#pragma once

#include "server/chain/publish.h"

/* `body` is that of PUT /promotions/keys/{key}, or NULL to withdraw. Given a `time_zone`, its dates are
 * replaced with instants. One that the stores would refuse is not sent.
 *
 * `trial` tells what head office's copy made of it. The caller releases it, also after a failure. */
bool publish_promotion(struct publisher *publisher, const char *key, json_t *body, const char *time_zone,
                       struct trial *trial, struct error *error);
