/* A minimal gateway for a simulated store, in virtual time, so that a test of the tag and access point
 * firmware can run a day in a second. By itself it only configures access points, welcomes tags and polls
 * them; the test sends all other commands. Failures are cmocka's. */
#pragma once

#include "proto/air/session.h"
#include "proto/link/framing.h"
#include "proto/link/message.h"
#include "sim/store/store.h"

#define FAKE_GATEWAY_STATUS_PERIOD_S 240
#define FAKE_GATEWAY_MAX_LINKS 4

/* The gateway's end of the serial lines of an access point or a wired tag. */
struct fake_gateway_link {
    struct sim_node *peer;
    struct link_deframer deframer;
    bool configured;
    bool cut;      /* Set it to drop all messages in both directions. */
    uint16_t slot; /* From the last heartbeat, which arrived at `slot_at`. */
    uint64_t slot_at;
    uint8_t *outbox;
    size_t outbox_start;
    size_t outbox_end;
};

/* What the gateway knows of one tag. */
struct fake_gateway_contact {
    struct sim_node *tag;
    struct fake_gateway_link *link;
    struct air_join join;
    uint8_t welcome[AIR_WELCOME_BYTES];
    struct air_session session;
    bool joined;              /* A status has proved the session. */
    struct air_status status; /* The latest. */
    uint64_t poll_at;
    uint32_t joins_heard;
    uint32_t statuses;
    uint32_t open_jobs;
    uint32_t results[LINK_CANCELLED + 1]; /* Finished jobs, counted by result. */
};

struct fake_gateway {
    struct sim_store *store;
    uint16_t epoch;
    bool ignores_joins;
    uint32_t expected_joins; /* Sent in heartbeats, to tell access points how many tags will join. */
    uint32_t joined;         /* How many tags have a session. */
    uint64_t random;
    uint64_t heartbeat_at;
    size_t link_count;
    struct fake_gateway_link links[FAKE_GATEWAY_MAX_LINKS];
    struct fake_gateway_contact *contacts; /* In the order of store->tags. */
};

/* Takes ownership of a store whose nodes have all been added, and switches them on. fake_gateway_free
 * frees the store too. */
struct fake_gateway *fake_gateway_new(struct sim_store *store);
void fake_gateway_free(struct fake_gateway *gateway);

void fake_gateway_run(struct fake_gateway *gateway, uint64_t microseconds);
/* These run until every tag has joined, or until a tag has no open job. They return the time that it took,
 * or SIM_NEVER if it has not happened within `limit`. */
uint64_t fake_gateway_await_joins(struct fake_gateway *gateway, uint64_t limit);
uint64_t fake_gateway_await_jobs(struct fake_gateway *gateway, const struct fake_gateway_contact *contact,
                                 uint64_t limit);

/* Forgets every session and greets the peers anew, as a restarted gateway does. */
void fake_gateway_restart(struct fake_gateway *gateway);

/* These only queue a message, which goes out as time runs. */
void fake_gateway_send(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                       const struct air_command *command, unsigned priority);
void fake_gateway_poll(struct fake_gateway *gateway, struct fake_gateway_contact *contact);
void fake_gateway_send_message(struct fake_gateway_link *link, const struct link_message *message);
