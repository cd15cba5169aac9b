#include "server/webhooks/sender.h"

#include "server/base/address.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/crypto/crypto.h"
#include "server/http/client.h"

#include <inttypes.h>
#include <mbedtls/base64.h>
#include <string.h>

#define SECRET_PREFIX "whsec_"
#define BASE64_SIZE(bytes) (((bytes) + 2) / 3 * 4 + 1) /* With the NUL. */

enum {
    KEY_SIZE = 32,            /* The specification allows 24 to 64 bytes. */
    CALL_TIMEOUT_SECONDS = 15 /* It suggests 15 to 30. */
};

static char *base64(char *text, size_t room, const uint8_t *data, size_t size)
{
    size_t length;
    mbedtls_base64_encode((unsigned char *)text, room, &length, data, size);
    return text;
}

void webhook_make_secret(char secret[WEBHOOK_SECRET_SIZE])
{
    uint8_t key[KEY_SIZE];
    char text[BASE64_SIZE(KEY_SIZE)];
    crypto_random(key, sizeof key);
    snprintf(secret, WEBHOOK_SECRET_SIZE, SECRET_PREFIX "%s", base64(text, sizeof text, key, sizeof key));
}

bool webhook_check_url(const char *url, struct error *error)
{
    CURLU *parsed = curl_url();
    bool ok = (strncasecmp(url, "http://", strlen("http://")) == 0 ||
               strncasecmp(url, "https://", strlen("https://")) == 0) &&
              curl_url_set(parsed, CURLUPART_URL, url, 0) == CURLUE_OK;
    curl_url_cleanup(parsed);
    return ok || FAIL(error, ERROR_INVALID, "url: must be an http:// or https:// address");
}

/* Frees `line`. */
static struct curl_slist *add_header(struct curl_slist *headers, char *line)
{
    headers = curl_slist_append(headers, line);
    free(line);
    return headers;
}

static struct curl_slist *signed_headers(const char *secret, const char *id, const char *body)
{
    uint8_t key[KEY_SIZE], mac[SHA256_SIZE];
    size_t key_size = 0;
    const char *encoded = secret + strlen(SECRET_PREFIX);
    mbedtls_base64_decode(key, sizeof key, &key_size, (const unsigned char *)encoded, strlen(encoded));
    int64_t seconds = clock_now() / SECOND_MS;
    char *message = xasprintf("%s.%" PRId64 ".%s", id, seconds, body);
    crypto_hmac_sha256(key, key_size, message, strlen(message), mac);
    free(message);

    char signature[BASE64_SIZE(SHA256_SIZE)];
    struct curl_slist *headers = curl_slist_append(NULL, "Content-Type: application/json");
    headers = add_header(headers, xasprintf("webhook-id: %s", id));
    headers = add_header(headers, xasprintf("webhook-timestamp: %" PRId64, seconds));
    return add_header(
        headers, xasprintf("webhook-signature: v1,%s", base64(signature, sizeof signature, mac, sizeof mac)));
}

static size_t discard(char *data, size_t size, size_t count, void *unused)
{
    (void)data, (void)unused;
    return size * count;
}

/* libcurl's progress callback, which ends the call by returning nonzero. */
static int check_giving_up(void *give_up, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                           curl_off_t sent)
{
    (void)to_get, (void)got, (void)to_send, (void)sent;
    return *(const atomic_bool *)give_up;
}

/* Refuses link-local addresses, where cloud hosts serve credentials. The check is on the resolved address,
 * since a host name can resolve to anything. */
static curl_socket_t open_socket(void *unused, curlsocktype purpose, struct curl_sockaddr *address)
{
    (void)unused, (void)purpose;
    if (address_is_link_local(&address->addr))
        return CURL_SOCKET_BAD;
    return socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
}

static const char *text_of(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

static bool make_call(CURL *curl, const char *secret, const json_t *call, struct webhook_outcome *outcome)
{
    struct curl_slist *headers = signed_headers(secret, text_of(call, "event_id"), text_of(call, "body"));
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, text_of(call, "body"));
    CURLcode code = curl_easy_perform(curl);
    curl_slist_free_all(headers);
    if (code != CURLE_OK)
        return FAIL(&outcome->failure, ERROR_UNAVAILABLE, "%s", curl_easy_strerror(code));

    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    int64_t id = json_integer_value(json_object_get(call, "id"));
    if (status / 100 == 2) {
        outcome->last_delivered = id;
        return true;
    }
    outcome->rejected = status / 100 == 4 ? id : 0;
    return FAIL(&outcome->failure, ERROR_UNAVAILABLE, "The receiver answered with status %ld", status);
}

void webhook_send(const json_t *webhook, const atomic_bool *give_up, struct webhook_outcome *outcome)
{
    *outcome = (struct webhook_outcome){0};
    CURL *curl = curl_easy_init();
    http_client_prepare(curl, text_of(webhook, "url"));
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)CALL_TIMEOUT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard);
    curl_easy_setopt(curl, CURLOPT_OPENSOCKETFUNCTION, open_socket);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, check_giving_up);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, give_up);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    const json_t *calls = json_object_get(webhook, "calls");
    for (size_t i = 0; i < json_array_size(calls) && !*give_up; i++) {
        if (!make_call(curl, text_of(webhook, "secret"), json_array_get(calls, i), outcome))
            break;
    }
    curl_easy_cleanup(curl);
}
