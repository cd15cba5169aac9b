/* Every reader of what comes over the air. What one accepts must write back as it came. */
#include "proto/air/session.h"
#include "tests/unit/air/aes.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void read_plain(const uint8_t *data, size_t size)
{
    uint8_t out[AIR_MAX_MESSAGE_BYTES];
    struct air_beacon beacon;
    if (air_read_beacon(&beacon, data, size)) {
        struct air_grant grants[AIR_MAX_GRANTS];
        for (unsigned i = 0; i < beacon.grant_count; i++)
            grants[i] = air_beacon_grant(&beacon, i);
        require(memcmp(out, data, air_write_beacon(out, &beacon, grants)) == 0);
    }
    struct air_fragment fragment;
    if (air_read_data(&fragment, data, size))
        require(air_write_data(out, &fragment) == size && memcmp(out, data, size) == 0);
    struct air_ack ack;
    if (air_read_ack(&ack, data, size))
        require(air_write_ack(out, &ack) == size && memcmp(out, data, size) == 0);
    struct air_command command;
    if (air_read_command(&command, data, size))
        require(memcmp(out, data, air_write_command(out, &command)) == 0);
    struct air_status status;
    if (air_read_status(&status, data, size)) {
        air_write_status(out, &status);
        require(memcmp(out, data, size < AIR_STATUS_BYTES ? AIR_SHORT_STATUS_BYTES : AIR_STATUS_BYTES) == 0);
    }
}

static void read_sealed(const uint8_t *data, size_t size)
{
    static const uint8_t key[AES_KEY_BYTES] = {0x5A};
    struct air_session session = {.address = size >= AIR_HEADER_BYTES ? air_frame_address(data) : 0};
    struct air_join join = {0};
    struct air_status status;
    uint16_t period;
    if (air_read_join(&join, data, size))
        require(!air_join_is_genuine(data, &test_aes, key, &(struct air_moment){0}));
    require(!air_open_status(&status, &session, &test_aes, data, size));
    require(!air_open_welcome(&session, &period, &join, &test_aes, key, data, size));
    if (size > AIR_MAX_MESSAGE_BYTES)
        return;
    uint8_t message[AIR_MAX_MESSAGE_BYTES];
    const uint8_t *plain;
    memcpy(message, data, size);
    require(!air_open_command(&session, &test_aes, message, size, &plain, &size));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_plain(data, size);
    read_sealed(data, size);
    return 0;
}
