/* Head office's end of a chain, for the `inkrail chain` command. Every call blocks. Once connected, it keeps
 * retrying for a minute, so it survives the loss of a NATS server. */
#pragma once

#include "server/chain/broker.h"

/* The caller owns it. Set `flags`, leave the rest zero, and end with broker_close() on `broker`. */
struct head_office {
    const struct flags *flags;
    struct broker broker;
};

typedef bool (*broker_step)(const struct broker *broker, void *context, struct error *error);

/* Fails at once if the first connection does. After that, reconnects and retries the step while the broker is
 * unavailable. */
bool head_office_run(struct head_office *office, broker_step step, void *context, struct error *error);

#define RANDOM_ID_SIZE 25

/* Hexadecimal digits that tell one stream, or one message, from any other. */
void head_office_random_id(char digits[RANDOM_ID_SIZE]);

/* Makes the streams that are missing. `*replicas` may be 0, for three in a cluster and else one; it is
 * set to what the price stream has. */
bool head_office_init(struct head_office *office, int64_t *replicas, struct error *error);
