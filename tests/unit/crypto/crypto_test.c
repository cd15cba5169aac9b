/* Holds our wrappers of mbedTLS against GnuTLS. */
#include "server/crypto/crypto.h"
#include "tests/unit/support/test.h"

#include <gnutls/abstract.h>
#include <gnutls/crypto.h>
#include <string.h>

static void test_hashes_agree(void **state)
{
    (void)state;
    uint64_t seed = 3;
    uint8_t data[200], ours[SHA256_SIZE], theirs[SHA256_SIZE];
    for (size_t size = 0; size < sizeof data; size++) {
        data[size] = (uint8_t)test_random(&seed);
        crypto_sha256(data, size, ours);
        gnutls_hash_fast(GNUTLS_DIG_SHA256, data, size, theirs);
        assert_memory_equal(ours, theirs, sizeof ours);
        crypto_hmac_sha256(data, size + 1, "message", 7, ours);
        gnutls_hmac_fast(GNUTLS_MAC_SHA256, data, size + 1, "message", 7, theirs);
        assert_memory_equal(ours, theirs, sizeof ours);
    }
    crypto_pbkdf2_sha256("password", data, 16, 1000, ours);
    gnutls_pbkdf2(GNUTLS_MAC_SHA256, &(gnutls_datum_t){(uint8_t *)"password", 8}, &(gnutls_datum_t){data, 16},
                  1000, theirs, sizeof theirs);
    assert_true(crypto_equal(ours, theirs, sizeof ours));
    theirs[SHA256_SIZE - 1] ^= 1;
    assert_false(crypto_equal(ours, theirs, sizeof ours));
}

static void test_an_aes_block_agrees(void **state)
{
    (void)state;
    uint8_t key[] = "a key of 16 byte", ours[] = "one block of it.", theirs[] = "one block of it.";
    uint8_t zeros[AES_BLOCK_BYTES] = {0};
    gnutls_cipher_hd_t cipher;
    assert_int_equal(gnutls_cipher_init(&cipher, GNUTLS_CIPHER_AES_128_CBC,
                                        &(gnutls_datum_t){key, AES_KEY_BYTES},
                                        &(gnutls_datum_t){zeros, sizeof zeros}),
                     0);
    gnutls_cipher_encrypt(cipher, theirs, AES_BLOCK_BYTES);
    gnutls_cipher_deinit(cipher);
    crypto_aes_encrypt(key, ours, ours);
    assert_memory_equal(ours, theirs, AES_BLOCK_BYTES);
}

static bool gnutls_accepts(uint8_t *public_key, uint8_t *digest, uint8_t *signature)
{
    gnutls_pubkey_t key;
    gnutls_datum_t encoded;
    gnutls_pubkey_init(&key);
    gnutls_pubkey_import_ecc_raw(key, GNUTLS_ECC_CURVE_SECP256R1, &(gnutls_datum_t){public_key, 32},
                                 &(gnutls_datum_t){public_key + 32, 32});
    gnutls_encode_rs_value(&encoded, &(gnutls_datum_t){signature, 32}, &(gnutls_datum_t){signature + 32, 32});
    int status = gnutls_pubkey_verify_hash2(key, GNUTLS_SIGN_ECDSA_SHA256, 0,
                                            &(gnutls_datum_t){digest, SHA256_SIZE}, &encoded);
    gnutls_free(encoded.data);
    gnutls_pubkey_deinit(key);
    return status >= 0;
}

static void test_a_signature_holds_until_any_part_changes(void **state)
{
    (void)state;
    uint8_t private_key[ECDSA_PRIVATE_KEY_SIZE], public_key[ECDSA_PUBLIC_KEY_SIZE];
    uint8_t digest[SHA256_SIZE], signature[ECDSA_SIGNATURE_SIZE];
    crypto_ecdsa_generate(private_key, public_key);
    crypto_sha256("image", 5, digest);
    assert_true(crypto_ecdsa_sign(private_key, digest, signature));
    assert_true(crypto_ecdsa_verify(public_key, digest, signature));
    assert_true(gnutls_accepts(public_key, digest, signature));

    uint8_t *bytes[] = {&public_key[0], &public_key[63], &digest[31], &signature[0], &signature[63]};
    for (size_t i = 0; i < sizeof bytes / sizeof *bytes; i++) {
        *bytes[i] ^= 1;
        assert_false(crypto_ecdsa_verify(public_key, digest, signature));
        *bytes[i] ^= 1;
    }
    memset(signature, 0, sizeof signature);
    assert_false(crypto_ecdsa_verify(public_key, digest, signature));
    memset(private_key, 0, sizeof private_key);
    assert_false(crypto_ecdsa_sign(private_key, digest, signature));
}

int main(void)
{
    crypto_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_hashes_agree),
        cmocka_unit_test(test_an_aes_block_agrees),
        cmocka_unit_test(test_a_signature_holds_until_any_part_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
