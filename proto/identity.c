#include "proto/identity.h"

#include "proto/bytes.h"
#include "proto/crc32.h"

#include <string.h>

#define MAGIC 0x31544B49u /* "IKT1" */

/* Byte offsets in the record. The two bytes after the wiring are 0. */
enum {
    ID_AT = 4,
    KEY_AT = 12,
    CHANNELS_AT = 28,
    PANEL_AT = 32,
    WIRING_AT = 33,
    CRC_AT = 36,
};

void identity_write(uint8_t record[IDENTITY_BYTES], const struct identity *identity)
{
    bytes_put(record, 4, MAGIC);
    bytes_put(record + ID_AT, 4, (uint32_t)identity->tag_id);
    bytes_put(record + ID_AT + 4, 4, (uint32_t)(identity->tag_id >> 32));
    memcpy(record + KEY_AT, identity->key, AES_KEY_BYTES);
    memcpy(record + CHANNELS_AT, identity->channels, AIR_CHANNEL_COUNT);
    record[PANEL_AT] = identity->panel;
    bytes_put(record + WIRING_AT, 3, identity->wiring);
    bytes_put(record + CRC_AT, 4, crc32_update(0, record, CRC_AT));
}

bool identity_read(struct identity *identity, const uint8_t record[IDENTITY_BYTES])
{
    if (bytes_get(record, 4) != MAGIC || bytes_get(record + CRC_AT, 4) != crc32_update(0, record, CRC_AT))
        return false;
    identity->tag_id = (uint64_t)bytes_get(record + ID_AT + 4, 4) << 32 | bytes_get(record + ID_AT, 4);
    memcpy(identity->key, record + KEY_AT, AES_KEY_BYTES);
    memcpy(identity->channels, record + CHANNELS_AT, AIR_CHANNEL_COUNT);
    identity->panel = record[PANEL_AT];
    identity->wiring = record[WIRING_AT];
    return true;
}
