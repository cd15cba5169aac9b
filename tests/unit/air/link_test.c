/* The link's framing, and the firmware's reader and writer checked against protobuf-c. */
#include "proto/link/framing.h"
#include "proto/link/message.h"
#include "tests/unit/air/aes.h"
#include "tests/unit/support/test.h"

#include <link.pb-c.h>
#include <string.h>

static struct link_message random_message(uint64_t *seed, enum link_kind kind, uint8_t bytes[1000])
{
    static const unsigned counts[] = {0, 5, 4, 2, 5, 5, 1, 2, 2};
    struct link_message message = {.kind = kind};
    for (unsigned i = 0; i < counts[kind]; i++)
        message.numbers[i] = (uint32_t)(test_random(seed) >> (32 + test_random_below(seed, 32)));
    if (kind == LINK_HELLO)
        message.hello.kind %= 3;
    if (kind == LINK_DONE)
        message.done.result %= 4;
    if (kind == LINK_SEND || kind == LINK_POLL)
        message.job.awake %= 2;
    if (kind == LINK_HELLO || kind == LINK_SEND || kind == LINK_HEARD) {
        message.bytes = bytes;
        message.length = 1 + test_random_below(seed, 996);
        fill_randomly(seed, bytes, message.length);
    }
    return message;
}

/* The fields as protobuf-c names them. */
static struct link_message as_named(const Inkrail__Link__Envelope *envelope)
{
    struct link_message message = {.kind = (enum link_kind)envelope->body_case};
    const ProtobufCBinaryData *bytes = &(ProtobufCBinaryData){0};
    switch (message.kind) {
    case LINK_HELLO:
        message.hello.version = envelope->hello->version;
        message.hello.kind = envelope->hello->kind;
        message.hello.firmware = envelope->hello->firmware;
        message.hello.jobs = envelope->hello->jobs;
        message.hello.blocks = envelope->hello->blocks;
        bytes = &envelope->hello->device_id;
        break;
    case LINK_CONFIGURE:
        message.configure.cell = envelope->configure->cell;
        message.configure.epoch = envelope->configure->epoch;
        message.configure.channel = envelope->configure->channel;
        message.configure.cycle_log2 = envelope->configure->cycle_log2;
        break;
    case LINK_HEARTBEAT:
        message.heartbeat.slot = envelope->heartbeat->slot;
        message.heartbeat.expected_joins = envelope->heartbeat->expected_joins;
        break;
    case LINK_SEND:
        message.job.job = envelope->send->job;
        message.job.address = envelope->send->address;
        message.job.priority = envelope->send->priority;
        message.job.tries = envelope->send->tries;
        message.job.awake = (uint32_t)envelope->send->awake;
        bytes = &envelope->send->message;
        break;
    case LINK_POLL:
        message.job.job = envelope->poll->job;
        message.job.address = envelope->poll->address;
        message.job.priority = envelope->poll->priority;
        message.job.tries = envelope->poll->tries;
        message.job.awake = (uint32_t)envelope->poll->awake;
        break;
    case LINK_CANCEL:
        message.cancel.address = envelope->cancel->address;
        break;
    case LINK_DONE:
        message.done.job = envelope->done->job;
        message.done.result = envelope->done->result;
        break;
    case LINK_HEARD:
        message.heard.slot = envelope->heard->slot;
        message.heard.attenuation = envelope->heard->attenuation;
        bytes = &envelope->heard->frame;
        break;
    }
    message.bytes = bytes->data;
    message.length = bytes->len;
    return message;
}

static void assert_same(struct link_message a, struct link_message b)
{
    assert_int_equal(a.kind, b.kind);
    assert_memory_equal(a.numbers, b.numbers, sizeof a.numbers);
    assert_int_equal(a.length, b.length);
    assert_memory_equal(a.bytes, b.bytes, a.length);
}

static void messages_agree_with_protobuf_c(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (unsigned round = 0; round < 2000; round++) {
        uint8_t bytes[1000], ours[LINK_MAX_PAYLOAD_BYTES], theirs[LINK_MAX_PAYLOAD_BYTES];
        struct link_message read, sent = random_message(&seed, LINK_HELLO + round % LINK_HEARD, bytes);
        size_t length = link_write(ours, &sent);
        assert_in_range(length, 1, LINK_ENVELOPE_BYTES + sent.length);
        Inkrail__Link__Envelope *envelope = inkrail__link__envelope__unpack(NULL, length, ours);
        assert_non_null(envelope);
        assert_same(as_named(envelope), sent);
        length = inkrail__link__envelope__pack(envelope, theirs);
        inkrail__link__envelope__free_unpacked(envelope, NULL);
        assert_true(link_read(&read, theirs, length));
        assert_same(read, sent);
        assert_false(link_read(&read, theirs, test_random_below(&seed, (uint32_t)length)));
    }
}

static void fields_of_a_later_version_are_skipped(void **state)
{
    (void)state;
    /* Cancel, with a 64-bit, a 32-bit, a string and a ten-byte varint that version 1 does not know. */
    const uint8_t payload[] = {0x32, 30,   0x31, 1,    2,    3,    4,    5,    6,    7,    8,
                               0x3D, 1,    2,    3,    4,    0x42, 1,    'x',  0x48, 0xFF, 0xFF,
                               0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x01, 0x08, 77};
    struct link_message message;
    assert_true(link_read(&message, payload, sizeof payload));
    assert_int_equal(message.kind, LINK_CANCEL);
    assert_int_equal(message.cancel.address, 77);
}

static size_t deframe_in_pieces(struct link_deframer *deframer, uint64_t *seed, const uint8_t *bytes,
                                size_t left)
{
    size_t found = 0;
    while (left > 0) {
        size_t piece = 1 + test_random_below(seed, (uint32_t)left);
        for (left -= piece; piece > 0;)
            found += link_deframe(deframer, &bytes, &piece);
    }
    return found;
}

static void frames_survive_noise_and_damage_is_dropped(void **state)
{
    (void)state;
    uint64_t seed = 3;
    struct link_deframer deframer = {0};
    for (size_t length = 1; length <= LINK_MAX_PAYLOAD_BYTES; length++) {
        uint8_t payload[LINK_MAX_PAYLOAD_BYTES], frame[LINK_FRAME_BYTES(LINK_MAX_PAYLOAD_BYTES)], noise[2000];
        for (size_t i = 0; i < length; i++) /* From all zeros to none. */
            payload[i] = test_random_below(&seed, 3) < length % 4 ? 1 + test_random_below(&seed, 255) : 0;
        size_t size = link_frame(frame, payload, length);
        assert_in_range(size, length, LINK_FRAME_BYTES(length));
        assert_null(memchr(frame + 1, 0, size - 2));

        memset(noise, 1 + length % 255, sizeof noise);
        assert_int_equal(deframe_in_pieces(&deframer, &seed, noise, test_random_below(&seed, sizeof noise)),
                         0);
        assert_int_equal(deframe_in_pieces(&deframer, &seed, frame, size), length);
        assert_memory_equal(deframer.payload, payload, length);

        uint32_t dropped = deframer.dropped;
        frame[1 + test_random_below(&seed, (uint32_t)size - 3)] ^= 0x80;
        assert_int_equal(deframe_in_pieces(&deframer, &seed, frame, size), 0);
        assert_true(deframer.dropped > dropped);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_agree_with_protobuf_c),
        cmocka_unit_test(fields_of_a_later_version_are_skipped),
        cmocka_unit_test(frames_survive_noise_and_damage_is_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
