#include "server/crypto/crypto.h"

#include "server/base/log.h"

#include <errno.h>
#include <mbedtls/aes.h>
#include <mbedtls/constant_time.h>
#include <mbedtls/ecdsa.h>
#include <mbedtls/md.h>
#include <mbedtls/pkcs5.h>
#include <mbedtls/version.h>
#include <psa/crypto.h>
#include <string.h>
#include <sys/random.h>

enum {
    SCALAR_SIZE = 32,      /* Of P-256's numbers. */
    UNCOMPRESSED_POINT = 4 /* SEC 1's first byte for a point given as X and Y. */
};

static void abort_on_error(int status)
{
    if (status != 0) {
        log_error("a cryptographic primitive failed", "status=%d", status);
        abort();
    }
}

static const mbedtls_md_info_t *sha256(void)
{
    return mbedtls_md_info_from_type(MBEDTLS_MD_SHA256);
}

void crypto_init(void)
{
    abort_on_error(psa_crypto_init());
    /* The first key schedule fills mbedTLS's tables, which two threads must not do at once. */
    uint8_t block[AES_BLOCK_BYTES] = {0};
    crypto_aes_encrypt(block, block, block);
}

void crypto_random(void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = getrandom((char *)data + done, size - done, 0);
        if (got >= 0)
            done += got;
        else if (errno != EINTR)
            abort_on_error(errno);
    }
}

int crypto_random_source(void *unused, unsigned char *data, size_t size)
{
    (void)unused;
    crypto_random(data, size);
    return 0;
}

bool crypto_equal(const void *a, const void *b, size_t size)
{
    return mbedtls_ct_memcmp(a, b, size) == 0;
}

void crypto_sha256(const void *data, size_t size, uint8_t digest[SHA256_SIZE])
{
    abort_on_error(mbedtls_md(sha256(), data, size, digest));
}

void crypto_hmac_sha256(const void *key, size_t key_size, const void *data, size_t size,
                        uint8_t mac[SHA256_SIZE])
{
    abort_on_error(mbedtls_md_hmac(sha256(), key, key_size, data, size, mac));
}

void crypto_pbkdf2_sha256(const char *password, const void *salt, size_t salt_size, unsigned rounds,
                          uint8_t key[SHA256_SIZE])
{
    const unsigned char *bytes = (const unsigned char *)password;
/* mbedTLS 3.3 added the first function and deprecated the second. */
#if MBEDTLS_VERSION_NUMBER >= 0x03030000
    abort_on_error(mbedtls_pkcs5_pbkdf2_hmac_ext(MBEDTLS_MD_SHA256, bytes, strlen(password), salt, salt_size,
                                                 rounds, SHA256_SIZE, key));
#else
    mbedtls_md_context_t hmac;
    mbedtls_md_init(&hmac);
    abort_on_error(mbedtls_md_setup(&hmac, sha256(), 1));
    abort_on_error(
        mbedtls_pkcs5_pbkdf2_hmac(&hmac, bytes, strlen(password), salt, salt_size, rounds, SHA256_SIZE, key));
    mbedtls_md_free(&hmac);
#endif
}

void crypto_aes_encrypt(const uint8_t key[AES_KEY_BYTES], const uint8_t in[AES_BLOCK_BYTES],
                        uint8_t out[AES_BLOCK_BYTES])
{
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    abort_on_error(mbedtls_aes_setkey_enc(&aes, key, AES_KEY_BYTES * 8));
    abort_on_error(mbedtls_aes_crypt_ecb(&aes, MBEDTLS_AES_ENCRYPT, in, out));
    mbedtls_aes_free(&aes);
}

/* Separate numbers and not an mbedtls_ecdsa_context, whose fields mbedTLS 3 hides. */
struct ecdsa {
    mbedtls_ecp_group curve;
    mbedtls_ecp_point public_key;
    mbedtls_mpi private_key, r, s;
};

static void ecdsa_init(struct ecdsa *ecdsa)
{
    mbedtls_ecp_group_init(&ecdsa->curve);
    mbedtls_ecp_point_init(&ecdsa->public_key);
    mbedtls_mpi_init(&ecdsa->private_key);
    mbedtls_mpi_init(&ecdsa->r);
    mbedtls_mpi_init(&ecdsa->s);
    abort_on_error(mbedtls_ecp_group_load(&ecdsa->curve, MBEDTLS_ECP_DP_SECP256R1));
}

static void ecdsa_free(struct ecdsa *ecdsa)
{
    mbedtls_ecp_group_free(&ecdsa->curve);
    mbedtls_ecp_point_free(&ecdsa->public_key);
    mbedtls_mpi_free(&ecdsa->private_key);
    mbedtls_mpi_free(&ecdsa->r);
    mbedtls_mpi_free(&ecdsa->s);
}

void crypto_ecdsa_generate(uint8_t private_key[ECDSA_PRIVATE_KEY_SIZE],
                           uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE])
{
    struct ecdsa ecdsa;
    ecdsa_init(&ecdsa);
    uint8_t point[1 + ECDSA_PUBLIC_KEY_SIZE];
    size_t size;
    abort_on_error(mbedtls_ecp_gen_keypair(&ecdsa.curve, &ecdsa.private_key, &ecdsa.public_key,
                                           crypto_random_source, NULL));
    abort_on_error(mbedtls_mpi_write_binary(&ecdsa.private_key, private_key, SCALAR_SIZE));
    abort_on_error(mbedtls_ecp_point_write_binary(&ecdsa.curve, &ecdsa.public_key,
                                                  MBEDTLS_ECP_PF_UNCOMPRESSED, &size, point, sizeof point));
    memcpy(public_key, point + 1, ECDSA_PUBLIC_KEY_SIZE);
    ecdsa_free(&ecdsa);
}

bool crypto_ecdsa_sign(const uint8_t private_key[ECDSA_PRIVATE_KEY_SIZE], const uint8_t digest[SHA256_SIZE],
                       uint8_t signature[ECDSA_SIGNATURE_SIZE])
{
    struct ecdsa ecdsa;
    ecdsa_init(&ecdsa);
    abort_on_error(mbedtls_mpi_read_binary(&ecdsa.private_key, private_key, SCALAR_SIZE));
    bool ok = mbedtls_ecdsa_sign(&ecdsa.curve, &ecdsa.r, &ecdsa.s, &ecdsa.private_key, digest, SHA256_SIZE,
                                 crypto_random_source, NULL) == 0;
    if (ok) {
        abort_on_error(mbedtls_mpi_write_binary(&ecdsa.r, signature, SCALAR_SIZE));
        abort_on_error(mbedtls_mpi_write_binary(&ecdsa.s, signature + SCALAR_SIZE, SCALAR_SIZE));
    }
    ecdsa_free(&ecdsa);
    return ok;
}

bool crypto_ecdsa_verify(const uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE], const uint8_t digest[SHA256_SIZE],
                         const uint8_t signature[ECDSA_SIGNATURE_SIZE])
{
    struct ecdsa ecdsa;
    ecdsa_init(&ecdsa);
    uint8_t point[1 + ECDSA_PUBLIC_KEY_SIZE] = {UNCOMPRESSED_POINT};
    memcpy(point + 1, public_key, ECDSA_PUBLIC_KEY_SIZE);
    abort_on_error(mbedtls_mpi_read_binary(&ecdsa.r, signature, SCALAR_SIZE));
    abort_on_error(mbedtls_mpi_read_binary(&ecdsa.s, signature + SCALAR_SIZE, SCALAR_SIZE));
    bool ok =
        mbedtls_ecp_point_read_binary(&ecdsa.curve, &ecdsa.public_key, point, sizeof point) == 0 &&
        mbedtls_ecp_check_pubkey(&ecdsa.curve, &ecdsa.public_key) == 0 &&
        mbedtls_ecdsa_verify(&ecdsa.curve, digest, SHA256_SIZE, &ecdsa.public_key, &ecdsa.r, &ecdsa.s) == 0;
    ecdsa_free(&ecdsa);
    return ok;
}
