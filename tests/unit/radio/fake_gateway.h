/* The gateway's end of a simulated store, worked by hand and in virtual time, so that a test of the tag
 * and access point cores can run a day in a second. It welcomes tags and polls them, and no more. */
#pragma once

#include "proto/air/session.h"
#include "proto/link/framing.h"
#include "proto/link/message.h"
#include "sim/store/store.h"

#define FAKE_GATEWAY_STATUS_PERIOD_S 240
#define FAKE_GATEWAY_MAX_LINKS 4

struct fake_gateway_link {
    struct sim_node *peer;
    struct link_deframer deframer;
    bool configured;
    bool cut; /* Nothing is said or heard. */
    uint16_t slot;
    uint64_t slot_at;
    uint8_t *outbox;
    size_t outbox_start;
    size_t outbox_end;
};

struct fake_gateway_contact {
    struct sim_node *tag;
    struct fake_gateway_link *link;
    struct air_join join;
    uint8_t welcome[AIR_WELCOME_BYTES];
    struct air_session session;
    bool joined; /* A status has proved the session. */
    struct air_status status;
    uint64_t poll_at;
    uint32_t joins_heard;
    uint32_t statuses;
    uint32_t open_jobs;
    uint32_t results[LINK_CANCELLED + 1];
};

struct fake_gateway {
    struct sim_store *store;
    uint16_t epoch;
    bool ignores_joins;
    uint32_t expected_joins;
    uint32_t joined;
    uint64_t random;
    uint64_t heartbeat_at;
    size_t link_count;
    struct fake_gateway_link links[FAKE_GATEWAY_MAX_LINKS];
    struct fake_gateway_contact *contacts; /* In the order of store->tags. */
};

/* Takes over a store whose nodes have all been added, and switches them on. Frees it in desk_free. */
struct fake_gateway *fake_gateway_new(struct sim_store *store);
void fake_gateway_free(struct fake_gateway *gateway);

void fake_gateway_run(struct fake_gateway *gateway, uint64_t microseconds);
/* These give the time that it took, and SIM_NEVER if that would be more than `limit`. */
uint64_t fake_gateway_await_joins(struct fake_gateway *gateway, uint64_t limit);
uint64_t fake_gateway_await_jobs(struct fake_gateway *gateway, const struct fake_gateway_contact *contact,
                                 uint64_t limit);

/* Forgets every session and greets the peers anew, as a restarted gateway does. */
void fake_gateway_restart(struct fake_gateway *gateway);

void fake_gateway_send(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                       const struct air_command *command, unsigned priority);
void fake_gateway_poll(struct fake_gateway *gateway, struct fake_gateway_contact *contact);
void fake_gateway_say(struct fake_gateway_link *link, const struct link_message *message);
