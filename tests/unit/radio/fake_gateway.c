#include "tests/unit/radio/fake_gateway.h"

#include "tests/unit/air/aes.h"
#include "tests/unit/support/test.h"

#include <string.h>

#define STEP_US (8 * SIM_MILLISECOND) /* How often the links are served: four times in a slot. */
#define OUTBOX_BYTES (8u << 20)       /* Enough for all that any test queues at once. */
#define TRIES 30                      /* For a tag with a session. A welcome gets only 3. */

void fake_gateway_send_message(struct fake_gateway_link *link, const struct link_message *message)
{
    uint8_t payload[LINK_MAX_PAYLOAD_BYTES];
    if (link->outbox_start == link->outbox_end)
        link->outbox_start = link->outbox_end = 0;
    assert_true(link->outbox_end + LINK_FRAME_BYTES(sizeof payload) <= OUTBOX_BYTES);
    if (!link->cut)
        link->outbox_end +=
            link_frame(link->outbox + link->outbox_end, payload, link_write(payload, message));
}

/* Gives the access point a job: to send `message`, or to poll if it is empty. The job's number is the
 * tag's index, so that its result finds the tag. */
static void queue_job(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                      const uint8_t *message, size_t length, unsigned priority, bool awake)
{
    contact->open_jobs++;
    fake_gateway_send_message(contact->link,
                              &(struct link_message){
                                  .kind = length ? LINK_SEND : LINK_POLL,
                                  .job = {(uint32_t)(contact - gateway->contacts), contact->session.address,
                                          priority, contact->joined ? TRIES : 3, awake},
                                  .bytes = message,
                                  .length = length,
                              });
}

void fake_gateway_send(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                       const struct air_command *command, unsigned priority)
{
    uint8_t message[AIR_MAX_MESSAGE_BYTES];
    queue_job(gateway, contact, message, air_seal_command(message, &contact->session, &test_aes, command),
              priority, false);
}

void fake_gateway_poll(struct fake_gateway *gateway, struct fake_gateway_contact *contact)
{
    queue_job(gateway, contact, NULL, 0, LINK_PRIORITIES - 1, false);
}

static uint16_t cell_of(const struct fake_gateway *gateway, const struct fake_gateway_link *link)
{
    return (uint16_t)(1 + (link - gateway->links));
}

static void handle_join(struct fake_gateway *gateway, struct fake_gateway_link *link,
                        const struct link_message *heard, const struct air_join *join)
{
    struct fake_gateway_contact *contact = gateway->contacts;
    struct fake_gateway_contact *end = contact + gateway->store->tags.count;
    while (contact < end && contact->join.tag_id != join->tag_id)
        contact++;
    const struct air_moment moment = {cell_of(gateway, link), gateway->epoch, (uint16_t)heard->heard.slot};
    if (contact == end || !air_join_is_genuine(heard->bytes, &test_aes, contact->tag->identity.key, &moment))
        return;
    contact->joins_heard++;
    if (gateway->ignores_joins)
        return;
    /* A repeated join gets the same welcome again; a new nonce starts a new session. */
    if (memcmp(contact->join.nonce, join->nonce, sizeof join->nonce) != 0) {
        uint8_t nonce[AIR_NONCE_BYTES];
        fill_randomly(&gateway->random, nonce, sizeof nonce);
        air_seal_welcome(contact->welcome, &contact->session, join, &test_aes, contact->tag->identity.key,
                         nonce, FAKE_GATEWAY_STATUS_PERIOD_S);
        gateway->joined -= contact->joined;
        contact->joined = false;
        contact->join = *join;
        contact->link = link;
    }
    queue_job(gateway, contact, contact->welcome, sizeof contact->welcome, 0, true);
    queue_job(gateway, contact, NULL, 0, 0, true);
}

static void handle_status(struct fake_gateway *gateway, const struct link_message *heard)
{
    uint32_t address = air_frame_address(heard->bytes);
    for (size_t i = 0; i < gateway->store->tags.count; i++) {
        struct fake_gateway_contact *contact = &gateway->contacts[i];
        if (contact->session.address != address ||
            !air_open_status(&contact->status, &contact->session, &test_aes, heard->bytes, heard->length))
            continue;
        gateway->joined += !contact->joined;
        contact->joined = true;
        contact->statuses++;
        contact->poll_at = gateway->store->clock.now + FAKE_GATEWAY_STATUS_PERIOD_S * SIM_SECOND;
    }
}

static void handle_message(struct fake_gateway *gateway, struct fake_gateway_link *link,
                           const struct link_message *message)
{
    static const uint8_t channels[] = AIR_DEFAULT_CHANNELS;
    struct air_join join;
    if (message->kind == LINK_HELLO) {
        uint16_t cell = cell_of(gateway, link);
        link->configured = true;
        fake_gateway_send_message(
            link, &(struct link_message){
                      .kind = LINK_CONFIGURE,
                      .configure = {cell, gateway->epoch, channels[cell - 1], AIR_DEFAULT_CYCLE_LOG2},
                  });
    } else if (message->kind == LINK_HEARTBEAT) {
        link->slot = (uint16_t)message->heartbeat.slot;
        link->slot_at = gateway->store->clock.now;
    } else if (message->kind == LINK_DONE) {
        assert_in_range(message->done.job, 0, gateway->store->tags.count - 1);
        gateway->contacts[message->done.job].open_jobs--;
        gateway->contacts[message->done.job].results[message->done.result]++;
    } else if (air_read_join(&join, message->bytes, message->length)) {
        handle_join(gateway, link, message, &join);
    } else if (air_frame_type(message->bytes, message->length) == AIR_STATUS) {
        handle_status(gateway, message);
    }
}

static void serve(struct fake_gateway *gateway, struct fake_gateway_link *link)
{
    uint64_t now = gateway->store->clock.now;
    uint8_t input[SIM_LINE_CAPACITY];
    const uint8_t *at = input;
    for (size_t left = sim_line_read(link->peer->device.to_gateway, now, input, sizeof input); left > 0;) {
        struct link_message message;
        size_t length = link_deframe(&link->deframer, &at, &left);
        if (length > 0 && !link->cut) {
            assert_true(link_read(&message, link->deframer.payload, length));
            handle_message(gateway, link, &message);
        }
    }
    if (link->outbox_start < link->outbox_end)
        link->outbox_start +=
            sim_line_write(link->peer->device.from_gateway, now, link->outbox + link->outbox_start,
                           link->outbox_end - link->outbox_start);
}

static void each_second(struct fake_gateway *gateway)
{
    uint64_t now = gateway->store->clock.now;
    gateway->heartbeat_at = now + SIM_SECOND;
    for (size_t i = 0; i < gateway->link_count; i++)
        if (gateway->links[i].configured)
            fake_gateway_send_message(
                &gateway->links[i],
                &(struct link_message){.kind = LINK_HEARTBEAT, .heartbeat = {0, gateway->expected_joins}});
    for (size_t i = 0; i < gateway->store->tags.count; i++) {
        struct fake_gateway_contact *contact = &gateway->contacts[i];
        if (contact->joined && now >= contact->poll_at && !contact->link->cut) {
            contact->poll_at = now + FAKE_GATEWAY_STATUS_PERIOD_S * SIM_SECOND;
            fake_gateway_poll(gateway, contact);
        }
    }
}

void fake_gateway_run(struct fake_gateway *gateway, uint64_t microseconds)
{
    for (uint64_t left = microseconds, step; left > 0; left -= step) {
        if (gateway->store->clock.now >= gateway->heartbeat_at)
            each_second(gateway);
        for (size_t i = 0; i < gateway->link_count; i++)
            serve(gateway, &gateway->links[i]);
        step = left < STEP_US ? left : STEP_US;
        sim_store_run(gateway->store, step);
    }
}

uint64_t fake_gateway_await_joins(struct fake_gateway *gateway, uint64_t limit)
{
    for (uint64_t waited = 0; waited <= limit; waited += STEP_US, fake_gateway_run(gateway, STEP_US))
        if (gateway->joined == gateway->store->tags.count)
            return waited;
    return SIM_NEVER;
}

uint64_t fake_gateway_await_jobs(struct fake_gateway *gateway, const struct fake_gateway_contact *contact,
                                 uint64_t limit)
{
    for (uint64_t waited = 0; waited <= limit; waited += STEP_US, fake_gateway_run(gateway, STEP_US))
        if (contact->open_jobs == 0)
            return waited;
    return SIM_NEVER;
}

void fake_gateway_restart(struct fake_gateway *gateway)
{
    gateway->epoch++;
    gateway->joined = 0;
    for (size_t i = 0; i < gateway->store->tags.count; i++) {
        struct sim_node *tag = gateway->store->tags.items[i];
        gateway->contacts[i] = (struct fake_gateway_contact){tag, .join.tag_id = tag->identity.tag_id};
    }
    for (size_t i = 0; i < gateway->link_count; i++)
        fake_gateway_send_message(
            &gateway->links[i],
            &(struct link_message){.kind = LINK_HELLO,
                                   .hello = {.version = LINK_VERSION, .kind = LINK_GATEWAY}});
}

static void add_links(struct fake_gateway *gateway, const struct sim_nodes *nodes)
{
    for (size_t i = 0; i < nodes->count; i++) {
        if (!nodes->items[i]->device.to_gateway)
            continue;
        assert_true(gateway->link_count < FAKE_GATEWAY_MAX_LINKS);
        gateway->links[gateway->link_count++] =
            (struct fake_gateway_link){nodes->items[i], .outbox = malloc(OUTBOX_BYTES)};
    }
}

struct fake_gateway *fake_gateway_new(struct sim_store *store)
{
    struct fake_gateway *gateway = calloc(1, sizeof *gateway);
    gateway->store = store;
    gateway->contacts = calloc(store->tags.count, sizeof *gateway->contacts);
    add_links(gateway, &store->access_points);
    add_links(gateway, &store->tags);
    sim_nodes_switch(&store->access_points, true);
    sim_nodes_switch(&store->tags, true);
    fake_gateway_restart(gateway);
    return gateway;
}

void fake_gateway_free(struct fake_gateway *gateway)
{
    for (size_t i = 0; i < gateway->link_count; i++)
        free(gateway->links[i].outbox);
    sim_store_free(gateway->store);
    free(gateway->contacts);
    free(gateway);
}
