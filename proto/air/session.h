/* Both ends of a session: the tag's join, the gateway's welcome that answers it, and the commands and
 * statuses that are then sealed (encrypted and authenticated) under the session's key.
 *
 * A session is kept in RAM only, and each end contributes a fresh random nonce to its key, so no crash, new
 * battery or restored backup can repeat a CCM nonce. The caller owns all memory. */
#pragma once

#include "proto/air/ccm.h"
#include "proto/air/frame.h"
#include "proto/air/message.h"

#define AIR_NONCE_BYTES 8u
#define AIR_JOIN_BYTES 25u    /* Type 1, nonce 8, tag id 8, MAC 8. */
#define AIR_WELCOME_BYTES 22u /* Counter 4, nonce 8, status period 2, MAC 8. */

/* What sealing adds to a message: its counter before it, and the MAC after it. */
#define AIR_COUNTER_BYTES 4u
#define AIR_SEAL_BYTES (AIR_COUNTER_BYTES + CCM_MAC_BYTES)

/* A tag that has not been polled for this many status periods ends its session, and joins again. */
#define AIR_STATUS_PERIODS_UNPOLLED 3u
/* So does a radio tag that is not polled within this many cycles of its welcome. */
#define AIR_CYCLES_TO_FIRST_POLL 8u

struct air_join {
    uint64_t tag_id;
    uint8_t nonce[AIR_NONCE_BYTES]; /* Its first three bytes are the tag's address. */
};

struct air_session {
    uint8_t key[AES_KEY_BYTES];
    uint32_t address;
    uint32_t sent;     /* The counter of the last message sealed. */
    uint32_t received; /* The counter of the last message opened; only higher ones are accepted. */
};

uint32_t air_join_address(const struct air_join *join);

/* The tag's end. */

void air_write_join(uint8_t frame[AIR_JOIN_BYTES], const struct air_join *join, const struct aes_block *aes,
                    const uint8_t tag_key[AES_KEY_BYTES], const struct air_moment *moment);

/* Starts `session` if the message is the gateway's answer to `join`. Otherwise returns false and changes
 * nothing. */
bool air_open_welcome(struct air_session *session, uint16_t *status_period_s, const struct air_join *join,
                      const struct aes_block *aes, const uint8_t tag_key[AES_KEY_BYTES],
                      const uint8_t *message, size_t length);

/* Decrypts in place and points `*plain` at the command's bytes, for air_read_command. False for a message
 * that is altered, replayed or of another session. */
bool air_open_command(struct air_session *session, const struct aes_block *aes, uint8_t *message,
                      size_t length, const uint8_t **plain, size_t *plain_length);

/* Writes a complete AIR_STATUS frame, and returns its length. */
size_t air_seal_status(uint8_t frame[AIR_MAX_UPLINK_BYTES], struct air_session *session,
                       const struct aes_block *aes, const struct air_status *status);

/* The gateway's end. */

/* Reads which tag the join claims to be from, without checking that. */
bool air_read_join(struct air_join *join, const uint8_t *frame, size_t length);
/* Checks the join's MAC with that tag's key. `moment` is the access point's cell and epoch, and the slot in
 * which it heard the frame. */
bool air_join_is_genuine(const uint8_t frame[AIR_JOIN_BYTES], const struct aes_block *aes,
                         const uint8_t tag_key[AES_KEY_BYTES], const struct air_moment *moment);

/* Starts the gateway's `session`, and writes the welcome that starts the tag's. `gateway_nonce` must be fresh
 * and random. The gateway promises to poll the tag at least every `status_period_s`. */
void air_seal_welcome(uint8_t message[AIR_WELCOME_BYTES], struct air_session *session,
                      const struct air_join *join, const struct aes_block *aes,
                      const uint8_t tag_key[AES_KEY_BYTES], const uint8_t gateway_nonce[AIR_NONCE_BYTES],
                      uint16_t status_period_s);

/* Gives the message's length. Its counter, which a status names as `handled`, is then session->sent. */
size_t air_seal_command(uint8_t message[AIR_MAX_MESSAGE_BYTES], struct air_session *session,
                        const struct aes_block *aes, const struct air_command *command);

/* False for a frame that is altered, replayed, older than one already opened, or of another session. */
bool air_open_status(struct air_status *status, struct air_session *session, const struct aes_block *aes,
                     const uint8_t *frame, size_t length);
