#include "proto/air/ccm.h"

#include <string.h>

/* The flags bytes of RFC 3610, sections 2.2 and 2.3, for a length field of two bytes. */
#define COUNTER_FLAGS 0x01u
#define MAC_FLAGS (COUNTER_FLAGS | (CCM_MAC_BYTES - 2) / 2 << 3)

struct ccm {
    const struct aes_block *aes;
    const uint8_t *key;
    const uint8_t *nonce;
};

/* Encrypts the block of flags, nonce and a 16-bit number, which is a counter or the text's length. */
static void encrypt_numbered(const struct ccm *ccm, uint8_t flags, size_t number,
                             uint8_t out[AES_BLOCK_BYTES])
{
    out[0] = flags;
    memcpy(out + 1, ccm->nonce, CCM_NONCE_BYTES);
    out[14] = (uint8_t)(number >> 8);
    out[15] = (uint8_t)number;
    ccm->aes->encrypt(ccm->aes->context, ccm->key, out, out);
}

static void xor_block(uint8_t *into, const uint8_t *from, size_t available)
{
    for (size_t i = 0; i < available && i < AES_BLOCK_BYTES; i++)
        into[i] ^= from[i];
}

static void apply_key_stream(const struct ccm *ccm, uint8_t *text, size_t length)
{
    uint8_t stream[AES_BLOCK_BYTES];
    for (size_t at = 0; at < length; at += AES_BLOCK_BYTES) {
        encrypt_numbered(ccm, COUNTER_FLAGS, at / AES_BLOCK_BYTES + 1, stream);
        xor_block(text + at, stream, length - at);
    }
}

static void authenticate(const struct ccm *ccm, const uint8_t *plain, size_t length,
                         uint8_t mac[AES_BLOCK_BYTES])
{
    encrypt_numbered(ccm, MAC_FLAGS, length, mac);
    for (size_t at = 0; at < length; at += AES_BLOCK_BYTES) {
        xor_block(mac, plain + at, length - at);
        ccm->aes->encrypt(ccm->aes->context, ccm->key, mac, mac);
    }
    uint8_t stream[AES_BLOCK_BYTES];
    encrypt_numbered(ccm, COUNTER_FLAGS, 0, stream);
    xor_block(mac, stream, AES_BLOCK_BYTES);
}

void ccm_seal(const struct aes_block *aes, const uint8_t key[AES_KEY_BYTES],
              const uint8_t nonce[CCM_NONCE_BYTES], uint8_t *text, size_t length)
{
    const struct ccm ccm = {aes, key, nonce};
    uint8_t mac[AES_BLOCK_BYTES];
    authenticate(&ccm, text, length, mac);
    apply_key_stream(&ccm, text, length);
    memcpy(text + length, mac, CCM_MAC_BYTES);
}

bool ccm_open(const struct aes_block *aes, const uint8_t key[AES_KEY_BYTES],
              const uint8_t nonce[CCM_NONCE_BYTES], uint8_t *text, size_t length)
{
    const struct ccm ccm = {aes, key, nonce};
    uint8_t mac[AES_BLOCK_BYTES];
    apply_key_stream(&ccm, text, length);
    authenticate(&ccm, text, length, mac);
    if (ccm_macs_equal(mac, text + length))
        return true;
    memset(text, 0, length);
    return false;
}

bool ccm_macs_equal(const uint8_t a[CCM_MAC_BYTES], const uint8_t b[CCM_MAC_BYTES])
{
    unsigned difference = 0;
    for (size_t i = 0; i < CCM_MAC_BYTES; i++)
        difference |= (unsigned)(a[i] ^ b[i]);
    return difference == 0;
}
