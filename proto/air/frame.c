#include "proto/air/frame.h"

#include "proto/bytes.h"

#include <string.h>

#define BEACON_HEADER_BYTES 10u
#define GRANT_BYTES (AIR_ADDRESS_BYTES + 1u)

enum air_frame_type air_frame_type(const uint8_t *frame, size_t length)
{
    if (length < AIR_HEADER_BYTES || frame[0] >> 4 != AIR_VERSION || (frame[0] & 15) > AIR_STATUS)
        return AIR_NO_FRAME;
    return (enum air_frame_type)(frame[0] & 15);
}

uint32_t air_frame_address(const uint8_t *frame)
{
    return bytes_get(frame + 1, AIR_ADDRESS_BYTES);
}

void air_write_header(uint8_t *frame, enum air_frame_type type, uint32_t address)
{
    frame[0] = (uint8_t)(AIR_VERSION << 4 | type);
    bytes_put(frame + 1, AIR_ADDRESS_BYTES, address);
}

size_t air_write_beacon(uint8_t frame[AIR_MAX_FRAME_BYTES], const struct air_beacon *beacon,
                        const struct air_grant *grants)
{
    frame[0] = AIR_VERSION << 4 | AIR_BEACON;
    bytes_put(frame + 1, 2, beacon->moment.cell);
    bytes_put(frame + 3, 2, beacon->moment.epoch);
    bytes_put(frame + 5, 2, beacon->moment.slot);
    frame[7] = (uint8_t)(beacon->open << 7 | beacon->backoff_log2 << 4 | beacon->cycle_log2);
    frame[8] = beacon->contention_tick;
    frame[9] = beacon->data_grants;
    uint8_t *at = frame + BEACON_HEADER_BYTES;
    for (unsigned i = 0; i < beacon->grant_count; i++, at += GRANT_BYTES) {
        bytes_put(at, AIR_ADDRESS_BYTES, grants[i].address);
        at[AIR_ADDRESS_BYTES] = grants[i].tick;
    }
    return (size_t)(at - frame);
}

bool air_read_beacon(struct air_beacon *beacon, const uint8_t *frame, size_t length)
{
    if (air_frame_type(frame, length) != AIR_BEACON || length < BEACON_HEADER_BYTES ||
        length > BEACON_HEADER_BYTES + AIR_MAX_GRANTS * GRANT_BYTES)
        return false;
    *beacon = (struct air_beacon){
        .moment.cell = (uint16_t)bytes_get(frame + 1, 2),
        .moment.epoch = (uint16_t)bytes_get(frame + 3, 2),
        .moment.slot = (uint16_t)bytes_get(frame + 5, 2),
        .open = frame[7] >> 7,
        .backoff_log2 = frame[7] >> 4 & 7,
        .cycle_log2 = frame[7] & 15,
        .contention_tick = frame[8],
        .data_grants = frame[9],
        .grant_count = (uint8_t)((length - BEACON_HEADER_BYTES) / GRANT_BYTES),
        .grants = frame + BEACON_HEADER_BYTES,
    };
    return beacon->cycle_log2 >= AIR_MIN_CYCLE_LOG2 && beacon->cycle_log2 <= AIR_MAX_CYCLE_LOG2 &&
           beacon->contention_tick <= AIR_LAST_TICK && beacon->data_grants <= beacon->grant_count;
}

struct air_grant air_beacon_grant(const struct air_beacon *beacon, unsigned index)
{
    const uint8_t *at = beacon->grants + index * GRANT_BYTES;
    return (struct air_grant){bytes_get(at, AIR_ADDRESS_BYTES), at[AIR_ADDRESS_BYTES]};
}

size_t air_write_data(uint8_t frame[AIR_MAX_FRAME_BYTES], const struct air_fragment *fragment)
{
    air_write_header(frame, AIR_DATA, fragment->address);
    frame[4] = fragment->sequence;
    frame[5] = (uint8_t)(fragment->count << 4 | fragment->index);
    memcpy(frame + AIR_DATA_HEADER_BYTES, fragment->bytes, fragment->length);
    return AIR_DATA_HEADER_BYTES + fragment->length;
}

bool air_read_data(struct air_fragment *fragment, const uint8_t *frame, size_t length)
{
    if (air_frame_type(frame, length) != AIR_DATA || length <= AIR_DATA_HEADER_BYTES ||
        length > AIR_MAX_FRAME_BYTES)
        return false;
    *fragment = (struct air_fragment){
        .address = air_frame_address(frame),
        .sequence = frame[4],
        .index = frame[5] & 15,
        .count = frame[5] >> 4,
        .bytes = frame + AIR_DATA_HEADER_BYTES,
        .length = (uint8_t)(length - AIR_DATA_HEADER_BYTES),
    };
    return fragment->count <= AIR_MAX_FRAGMENTS && fragment->index < fragment->count &&
           (fragment->index + 1 == fragment->count || fragment->length == AIR_FRAGMENT_BYTES);
}

size_t air_write_ack(uint8_t frame[AIR_ACK_BYTES], const struct air_ack *ack)
{
    air_write_header(frame, AIR_ACK, ack->address);
    frame[4] = ack->sequence;
    frame[5] = ack->received;
    return AIR_ACK_BYTES;
}

bool air_read_ack(struct air_ack *ack, const uint8_t *frame, size_t length)
{
    if (air_frame_type(frame, length) != AIR_ACK || length != AIR_ACK_BYTES)
        return false;
    *ack = (struct air_ack){air_frame_address(frame), frame[4], frame[5]};
    return true;
}
