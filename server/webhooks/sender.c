#include "server/webhooks/sender.h"

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/crypto/crypto.h"
#include "server/http/client.h"
#include "server/webhooks/address_guard.h"

#include <inttypes.h>
#include <mbedtls/base64.h>
#include <string.h>

#define SECRET_PREFIX "whsec_"
#define LINK_LOCAL_REFUSAL "The receiver's address is link-local, and those are never called"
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

static const char *text_of(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

/* What the calls of one batch share. */
struct sending {
    CURL *curl;
    const char *secret;
    bool address_is_refused;
};

/* The status of the answer; 0 if there was none. Sets `failure` unless it is a 2xx. */
static long post(struct sending *sending, const json_t *call, struct error *failure)
{
    CURL *curl = sending->curl;
    struct curl_slist *headers =
        signed_headers(sending->secret, text_of(call, "event_id"), text_of(call, "body"));
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, text_of(call, "body"));
    CURLcode code = curl_easy_perform(curl);
    curl_slist_free_all(headers);
    if (code != CURLE_OK) {
        error_set(failure, ERROR_UNAVAILABLE, "%s",
                  sending->address_is_refused ? LINK_LOCAL_REFUSAL : curl_easy_strerror(code));
        return 0;
    }
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (status / 100 != 2)
        error_set(failure, ERROR_UNAVAILABLE, "The receiver answered with status %ld", status);
    return status;
}

/* A timeout and "too many requests" are about the receiver, and the next call would get them too. */
static bool refuses_this_call(long status)
{
    return status / 100 == 4 && status != 408 && status != 429;
}

static void make_calls(struct sending *sending, const json_t *webhook, const atomic_bool *give_up,
                       struct webhook_outcome *outcome)
{
    const json_t *calls = json_object_get(webhook, "calls");
    bool is_retry = json_is_true(json_object_get(webhook, "is_retry"));
    for (size_t i = 0; i < json_array_size(calls) && i < WEBHOOK_BATCH && !*give_up; i++) {
        long status = post(sending, json_array_get(calls, i), &outcome->failure);
        bool is_refused = refuses_this_call(status);
        if (is_refused || status / 100 == 2)
            outcome->is_refused[outcome->answered++] = is_refused;
        outcome->must_pause = is_refused ? is_retry : status / 100 != 2;
        if (outcome->must_pause)
            return;
    }
}

void webhook_send(const json_t *webhook, const atomic_bool *give_up, struct webhook_outcome *outcome)
{
    *outcome = (struct webhook_outcome){0};
    CURL *curl = curl_easy_init();
    struct sending sending = {.curl = curl, .secret = text_of(webhook, "secret")};
    http_client_prepare(curl, text_of(webhook, "url"));
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)CALL_TIMEOUT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, check_giving_up);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, give_up);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    address_guard_install(curl, text_of(webhook, "url"), &sending.address_is_refused);
    if (sending.address_is_refused) {
        error_set(&outcome->failure, ERROR_UNAVAILABLE, LINK_LOCAL_REFUSAL);
        outcome->must_pause = true;
    } else {
        make_calls(&sending, webhook, give_up, outcome);
    }
    curl_easy_cleanup(curl);
}
