/* AES-128-CCM (RFC 3610) with a 13-byte nonce, an 8-byte MAC and no associated data, over whatever AES
 * block the caller has. The caller owns all memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define AES_KEY_BYTES 16u
#define AES_BLOCK_BYTES 16u
#define CCM_NONCE_BYTES 13u
#define CCM_MAC_BYTES 8u

/* AES-128 encryption of one block: the chip's hardware on a tag, mbedTLS on the gateway. */
struct aes_block {
    void *context;
    /* `out` may be `in`. */
    void (*encrypt)(void *context, const uint8_t key[16], const uint8_t in[16], uint8_t out[16]);
};

/* Encrypts `length` bytes in place and writes the MAC after them, so `text` needs room for
 * CCM_MAC_BYTES more. Never use a nonce twice with one key. */
void ccm_seal(const struct aes_block *aes, const uint8_t key[AES_KEY_BYTES],
              const uint8_t nonce[CCM_NONCE_BYTES], uint8_t *text, size_t length);

/* Decrypts `length` bytes in place. False, with the text zeroed, if the MAC after them is
 * wrong. */
bool ccm_open(const struct aes_block *aes, const uint8_t key[AES_KEY_BYTES],
              const uint8_t nonce[CCM_NONCE_BYTES], uint8_t *text, size_t length);

/* Compares in constant time, so that timing tells a forger nothing. */
bool ccm_macs_equal(const uint8_t a[CCM_MAC_BYTES], const uint8_t b[CCM_MAC_BYTES]);
