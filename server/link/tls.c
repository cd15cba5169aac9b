#include "server/link/tls.h"

#include "server/base/device_id.h"
#include "server/crypto/crypto.h"

#include <mbedtls/error.h>
#include <mbedtls/ssl.h>
#include <string.h>

struct tls {
    mbedtls_ssl_config config;
    mbedtls_ssl_context ssl;
    tls_key_finder find_key;
    void *context;
    uint64_t identity;
    bool established;
    const uint8_t *incoming;
    size_t incoming_size;
    struct buffer *outgoing;
};

/* The one suite with a pre-shared key, forward secrecy and an AEAD. */
static const int suites[] = {MBEDTLS_TLS_ECDHE_PSK_WITH_CHACHA20_POLY1305_SHA256, 0};

static int send_bytes(void *context, const unsigned char *bytes, size_t size)
{
    struct tls *tls = context;
    buffer_add(tls->outgoing, bytes, size);
    return (int)size;
}

static int receive_bytes(void *context, unsigned char *bytes, size_t room)
{
    struct tls *tls = context;
    size_t size = room < tls->incoming_size ? room : tls->incoming_size;
    if (size == 0)
        return MBEDTLS_ERR_SSL_WANT_READ;
    memcpy(bytes, tls->incoming, size);
    tls->incoming += size;
    tls->incoming_size -= size;
    return (int)size;
}

static int choose_key(void *context, mbedtls_ssl_context *ssl, const unsigned char *identity, size_t size)
{
    struct tls *tls = context;
    struct device_id_text text = {0};
    uint8_t key[LINK_KEY_BYTES];
    if (size != sizeof text.digits - 1)
        return -1;
    memcpy(text.digits, identity, size);
    if (!device_id_parse(text.digits, &tls->identity) || !tls->find_key(tls->context, tls->identity, key))
        return -1;
    return mbedtls_ssl_set_hs_psk(ssl, key, sizeof key);
}

/* Setting up fails only when memory has run out. */
static void abort_on_failure(int result)
{
    if (result != 0)
        abort();
}

static struct tls *configure(int endpoint, struct buffer *outgoing)
{
    struct tls *tls = xcalloc(1, sizeof *tls);
    tls->outgoing = outgoing;
    mbedtls_ssl_init(&tls->ssl);
    mbedtls_ssl_config_init(&tls->config);
    abort_on_failure(mbedtls_ssl_config_defaults(&tls->config, endpoint, MBEDTLS_SSL_TRANSPORT_STREAM,
                                                 MBEDTLS_SSL_PRESET_DEFAULT));
    mbedtls_ssl_conf_rng(&tls->config, crypto_random_source, NULL);
    mbedtls_ssl_conf_ciphersuites(&tls->config, suites);
#if MBEDTLS_VERSION_MAJOR >= 3
    mbedtls_ssl_conf_min_tls_version(&tls->config, MBEDTLS_SSL_VERSION_TLS1_2);
    mbedtls_ssl_conf_max_tls_version(&tls->config, MBEDTLS_SSL_VERSION_TLS1_2);
#else
    /* mbedTLS 2 prefers the slowest curves, and a handshake runs on the loop. */
    static const mbedtls_ecp_group_id curves[] = {MBEDTLS_ECP_DP_SECP256R1, MBEDTLS_ECP_DP_CURVE25519,
                                                  MBEDTLS_ECP_DP_NONE};
    mbedtls_ssl_conf_curves(&tls->config, curves);
    mbedtls_ssl_conf_min_version(&tls->config, MBEDTLS_SSL_MAJOR_VERSION_3, MBEDTLS_SSL_MINOR_VERSION_3);
    mbedtls_ssl_conf_max_version(&tls->config, MBEDTLS_SSL_MAJOR_VERSION_3, MBEDTLS_SSL_MINOR_VERSION_3);
#endif
    return tls;
}

static struct tls *set_up(struct tls *tls)
{
    abort_on_failure(mbedtls_ssl_setup(&tls->ssl, &tls->config));
    mbedtls_ssl_set_bio(&tls->ssl, tls, send_bytes, receive_bytes, NULL);
    return tls;
}

struct tls *tls_server(tls_key_finder find_key, void *context, struct buffer *outgoing)
{
    struct tls *tls = configure(MBEDTLS_SSL_IS_SERVER, outgoing);
    tls->find_key = find_key;
    tls->context = context;
    mbedtls_ssl_conf_psk_cb(&tls->config, choose_key, tls);
    return set_up(tls);
}

struct tls *tls_client(uint64_t id, const uint8_t key[LINK_KEY_BYTES], struct buffer *outgoing)
{
    struct tls *tls = configure(MBEDTLS_SSL_IS_CLIENT, outgoing);
    struct device_id_text identity = device_id_format(id);
    tls->identity = id;
    abort_on_failure(mbedtls_ssl_conf_psk(&tls->config, key, LINK_KEY_BYTES,
                                          (const unsigned char *)identity.digits, strlen(identity.digits)));
    return set_up(tls);
}

void tls_free(struct tls *tls)
{
    if (!tls)
        return;
    mbedtls_ssl_free(&tls->ssl);
    mbedtls_ssl_config_free(&tls->config);
    free(tls);
}

static bool fail(const struct tls *tls, int result, struct error *error)
{
    if (result == 0 || result == MBEDTLS_ERR_SSL_PEER_CLOSE_NOTIFY)
        return FAIL(error, ERROR_UNAVAILABLE, "closed by the other end");
    if (!tls->established &&
        (result == MBEDTLS_ERR_SSL_UNKNOWN_IDENTITY || result == MBEDTLS_ERR_SSL_INVALID_MAC ||
         result == MBEDTLS_ERR_SSL_FATAL_ALERT_MESSAGE))
        return FAIL(error, ERROR_UNAUTHORIZED, "the access point's id or key is wrong, or has been revoked");
    char cause[128];
    mbedtls_strerror(result, cause, sizeof cause);
    return FAIL(error, ERROR_UNAVAILABLE, "TLS: %s", cause);
}

bool tls_receive(struct tls *tls, const void *bytes, size_t size, struct buffer *plain, struct error *error)
{
    tls->incoming = bytes;
    tls->incoming_size = size;
    if (!tls->established) {
        int result = mbedtls_ssl_handshake(&tls->ssl);
        if (result != 0)
            return result == MBEDTLS_ERR_SSL_WANT_READ || fail(tls, result, error);
        tls->established = true;
    }
    for (;;) {
        unsigned char piece[4096];
        int result = mbedtls_ssl_read(&tls->ssl, piece, sizeof piece);
        if (result <= 0)
            return result == MBEDTLS_ERR_SSL_WANT_READ || fail(tls, result, error);
        buffer_add(plain, piece, (size_t)result);
    }
}

bool tls_is_established(const struct tls *tls)
{
    return tls->established;
}

bool tls_send(struct tls *tls, const void *bytes, size_t size, struct error *error)
{
    for (size_t sent = 0; sent < size;) {
        int result = mbedtls_ssl_write(&tls->ssl, (const unsigned char *)bytes + sent, size - sent);
        if (result <= 0)
            return fail(tls, result, error);
        sent += (size_t)result;
    }
    return true;
}

uint64_t tls_identity(const struct tls *tls)
{
    return tls->identity;
}
