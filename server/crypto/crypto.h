/* The gateway's cryptographic primitives, over mbedTLS 2.28 or 3.6. All are safe on any thread, and all
 * memory is the caller's. Those that return nothing cannot fail short of a broken system, and abort. */
#pragma once

#include "proto/air/ccm.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SHA256_SIZE = 32,
    ECDSA_PRIVATE_KEY_SIZE = 32,
    ECDSA_PUBLIC_KEY_SIZE = 64, /* X then Y, big-endian. */
    ECDSA_SIGNATURE_SIZE = 64,  /* r then s, big-endian. */
};

/* Call it once in each process, before starting threads or using TLS. `inkrail` does so for every command. */
void crypto_init(void);

/* From the kernel; good for keys. */
void crypto_random(void *data, size_t size);

/* The same in the shape that mbedTLS wants for a random source. */
int crypto_random_source(void *unused, unsigned char *data, size_t size);

/* Compares in constant time, so that timing does not reveal where a secret differs. */
bool crypto_equal(const void *a, const void *b, size_t size);

void crypto_sha256(const void *data, size_t size, uint8_t digest[SHA256_SIZE]);
void crypto_hmac_sha256(const void *key, size_t key_size, const void *data, size_t size,
                        uint8_t mac[SHA256_SIZE]);

/* Slow by design: keep it off the loop. */
void crypto_pbkdf2_sha256(const char *password, const void *salt, size_t salt_size, unsigned rounds,
                          uint8_t key[SHA256_SIZE]);

/* One AES-128 block. `in` and `out` may be the same. */
void crypto_aes_encrypt(const uint8_t key[AES_KEY_BYTES], const uint8_t in[AES_BLOCK_BYTES],
                        uint8_t out[AES_BLOCK_BYTES]);

/* ECDSA on P-256, over a SHA-256 digest. Signing fails when the key is not one of the curve's. */
void crypto_ecdsa_generate(uint8_t private_key[ECDSA_PRIVATE_KEY_SIZE],
                           uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE]);
bool crypto_ecdsa_sign(const uint8_t private_key[ECDSA_PRIVATE_KEY_SIZE], const uint8_t digest[SHA256_SIZE],
                       uint8_t signature[ECDSA_SIGNATURE_SIZE]);
bool crypto_ecdsa_verify(const uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE], const uint8_t digest[SHA256_SIZE],
                         const uint8_t signature[ECDSA_SIGNATURE_SIZE]);
