#include "proto/air/session.h"

#include "proto/bytes.h"

#include <string.h>

/* Byte offsets in a join frame and in a welcome. */
#define JOIN_ID_AT 9u
#define JOIN_MAC_AT 17u
#define WELCOME_TEXT_AT (AIR_COUNTER_BYTES + AIR_NONCE_BYTES)
#define WELCOME_TEXT_BYTES 2u

_Static_assert(AIR_MAX_COMMAND_BYTES + AIR_SEAL_BYTES <= AIR_MAX_MESSAGE_BYTES, "a command fits a message");
_Static_assert(AIR_HEADER_BYTES + AIR_STATUS_BYTES + AIR_SEAL_BYTES <= AIR_MAX_UPLINK_BYTES, "a status fits");

/* A tag's key is only used to derive one key for each purpose. */
enum key_purpose {
    KEY_FOR_JOINS = 1,
    KEY_FOR_SESSIONS,
};

/* The first byte of a CCM nonce, so that the two ends' counters never make the same nonce. */
enum direction {
    TO_TAG = 1,
    TO_GATEWAY,
};

static void derive_key(uint8_t key[AES_KEY_BYTES], const struct aes_block *aes, const uint8_t *tag_key,
                       enum key_purpose purpose)
{
    const uint8_t purpose_block[AES_BLOCK_BYTES] = {(uint8_t)purpose};
    aes->encrypt(aes->context, tag_key, purpose_block, key);
}

/* A CBC-MAC of two blocks: the nonce with the tag id, then the moment. CBC-MAC is secure here because every
 * join has the same length. */
static void join_mac(uint8_t mac[AES_BLOCK_BYTES], const uint8_t *frame, const struct aes_block *aes,
                     const uint8_t *tag_key, const struct air_moment *moment)
{
    uint8_t key[AES_KEY_BYTES];
    derive_key(key, aes, tag_key, KEY_FOR_JOINS);
    aes->encrypt(aes->context, key, frame + 1, mac);
    bytes_put(mac, 2, bytes_get(mac, 2) ^ moment->cell);
    bytes_put(mac + 2, 2, bytes_get(mac + 2, 2) ^ moment->epoch);
    bytes_put(mac + 4, 2, bytes_get(mac + 4, 2) ^ moment->slot);
    aes->encrypt(aes->context, key, mac, mac);
}

static struct air_session derive_session(const struct air_join *join, const struct aes_block *aes,
                                         const uint8_t *tag_key, const uint8_t *gateway_nonce)
{
    struct air_session session = {.address = air_join_address(join)};
    uint8_t root[AES_KEY_BYTES];
    derive_key(root, aes, tag_key, KEY_FOR_SESSIONS);
    memcpy(session.key, join->nonce, AIR_NONCE_BYTES);
    memcpy(session.key + AIR_NONCE_BYTES, gateway_nonce, AIR_NONCE_BYTES);
    aes->encrypt(aes->context, root, session.key, session.key);
    return session;
}

/* `message` has its text in place, after room for the counter. */
static size_t seal(struct air_session *session, const struct aes_block *aes, enum direction direction,
                   uint8_t *message, size_t text_length)
{
    uint8_t nonce[CCM_NONCE_BYTES] = {(uint8_t)direction};
    bytes_put(message, AIR_COUNTER_BYTES, ++session->sent);
    memcpy(nonce + 1, message, AIR_COUNTER_BYTES);
    ccm_seal(aes, session->key, nonce, message + AIR_COUNTER_BYTES, text_length);
    return text_length + AIR_SEAL_BYTES;
}

static bool unseal(struct air_session *session, const struct aes_block *aes, enum direction direction,
                   uint8_t *message, size_t length)
{
    if (length <= AIR_SEAL_BYTES || bytes_get(message, AIR_COUNTER_BYTES) <= session->received)
        return false;
    uint8_t nonce[CCM_NONCE_BYTES] = {(uint8_t)direction};
    memcpy(nonce + 1, message, AIR_COUNTER_BYTES);
    if (!ccm_open(aes, session->key, nonce, message + AIR_COUNTER_BYTES, length - AIR_SEAL_BYTES))
        return false;
    session->received = bytes_get(message, AIR_COUNTER_BYTES);
    return true;
}

/* The welcome is the message with counter 0. */
static const uint8_t welcome_nonce[CCM_NONCE_BYTES] = {TO_TAG};

uint32_t air_join_address(const struct air_join *join)
{
    return bytes_get(join->nonce, AIR_ADDRESS_BYTES);
}

void air_write_join(uint8_t frame[AIR_JOIN_BYTES], const struct air_join *join, const struct aes_block *aes,
                    const uint8_t tag_key[AES_KEY_BYTES], const struct air_moment *moment)
{
    uint8_t mac[AES_BLOCK_BYTES];
    /* The nonce overwrites the header's address: its first three bytes are the address. */
    air_write_header(frame, AIR_JOIN, 0);
    memcpy(frame + 1, join->nonce, AIR_NONCE_BYTES);
    bytes_put(frame + JOIN_ID_AT, 4, (uint32_t)join->tag_id);
    bytes_put(frame + JOIN_ID_AT + 4, 4, (uint32_t)(join->tag_id >> 32));
    join_mac(mac, frame, aes, tag_key, moment);
    memcpy(frame + JOIN_MAC_AT, mac, CCM_MAC_BYTES);
}

bool air_read_join(struct air_join *join, const uint8_t *frame, size_t length)
{
    if (air_frame_type(frame, length) != AIR_JOIN || length != AIR_JOIN_BYTES)
        return false;
    memcpy(join->nonce, frame + 1, AIR_NONCE_BYTES);
    join->tag_id = (uint64_t)bytes_get(frame + JOIN_ID_AT + 4, 4) << 32 | bytes_get(frame + JOIN_ID_AT, 4);
    return true;
}

bool air_join_is_genuine(const uint8_t frame[AIR_JOIN_BYTES], const struct aes_block *aes,
                         const uint8_t tag_key[AES_KEY_BYTES], const struct air_moment *moment)
{
    uint8_t mac[AES_BLOCK_BYTES];
    join_mac(mac, frame, aes, tag_key, moment);
    return ccm_macs_equal(mac, frame + JOIN_MAC_AT);
}

void air_seal_welcome(uint8_t message[AIR_WELCOME_BYTES], struct air_session *session,
                      const struct air_join *join, const struct aes_block *aes,
                      const uint8_t tag_key[AES_KEY_BYTES], const uint8_t gateway_nonce[AIR_NONCE_BYTES],
                      uint16_t status_period_s)
{
    *session = derive_session(join, aes, tag_key, gateway_nonce);
    bytes_put(message, AIR_COUNTER_BYTES, 0);
    memcpy(message + AIR_COUNTER_BYTES, gateway_nonce, AIR_NONCE_BYTES);
    bytes_put(message + WELCOME_TEXT_AT, WELCOME_TEXT_BYTES, status_period_s);
    ccm_seal(aes, session->key, welcome_nonce, message + WELCOME_TEXT_AT, WELCOME_TEXT_BYTES);
}

bool air_open_welcome(struct air_session *session, uint16_t *status_period_s, const struct air_join *join,
                      const struct aes_block *aes, const uint8_t tag_key[AES_KEY_BYTES],
                      const uint8_t *message, size_t length)
{
    /* A later gateway may put more in a welcome. */
    uint8_t text[AIR_MAX_UPLINK_BYTES];
    if (length < AIR_WELCOME_BYTES || length > sizeof text || bytes_get(message, AIR_COUNTER_BYTES) != 0)
        return false;
    struct air_session candidate = derive_session(join, aes, tag_key, message + AIR_COUNTER_BYTES);
    memcpy(text, message + WELCOME_TEXT_AT, length - WELCOME_TEXT_AT);
    if (!ccm_open(aes, candidate.key, welcome_nonce, text, length - WELCOME_TEXT_AT - CCM_MAC_BYTES))
        return false;
    *session = candidate;
    *status_period_s = (uint16_t)bytes_get(text, WELCOME_TEXT_BYTES);
    return true;
}

size_t air_seal_command(uint8_t message[AIR_MAX_MESSAGE_BYTES], struct air_session *session,
                        const struct aes_block *aes, const struct air_command *command)
{
    return seal(session, aes, TO_TAG, message, air_write_command(message + AIR_COUNTER_BYTES, command));
}

bool air_open_command(struct air_session *session, const struct aes_block *aes, uint8_t *message,
                      size_t length, const uint8_t **plain, size_t *plain_length)
{
    if (!unseal(session, aes, TO_TAG, message, length))
        return false;
    *plain = message + AIR_COUNTER_BYTES;
    *plain_length = length - AIR_SEAL_BYTES;
    return true;
}

size_t air_seal_status(uint8_t frame[AIR_MAX_UPLINK_BYTES], struct air_session *session,
                       const struct aes_block *aes, const struct air_status *status)
{
    uint8_t *message = frame + AIR_HEADER_BYTES;
    air_write_header(frame, AIR_STATUS, session->address);
    air_write_status(message + AIR_COUNTER_BYTES, status);
    return AIR_HEADER_BYTES + seal(session, aes, TO_GATEWAY, message, AIR_STATUS_BYTES);
}

bool air_open_status(struct air_status *status, struct air_session *session, const struct aes_block *aes,
                     const uint8_t *frame, size_t length)
{
    if (air_frame_type(frame, length) != AIR_STATUS || length > AIR_MAX_UPLINK_BYTES ||
        air_frame_address(frame) != session->address)
        return false;
    uint8_t message[AIR_MAX_UPLINK_BYTES];
    length -= AIR_HEADER_BYTES;
    memcpy(message, frame + AIR_HEADER_BYTES, length);
    return unseal(session, aes, TO_GATEWAY, message, length) &&
           air_read_status(status, message + AIR_COUNTER_BYTES, length - AIR_SEAL_BYTES);
}
