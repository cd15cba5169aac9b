#include "sim/app/enrol.h"

#include <curl/curl.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/device_id.h"
#include "server/base/file.h"
#include "server/base/hex.h"
#include "sim/app/log.h"

#define GATEWAY_WAIT_S 30 /* For a gateway that is still starting. */
#define RETRIES_PER_SECOND 10
#define REQUEST_TIMEOUT_S 120L /* One request enrols up to MAX_TAGS tags. */
#define MAX_ANSWER_BYTES 65536
#define MAX_TOKEN_FILE_BYTES 65536

struct enrolment {
    const struct options *options;
    CURL *curl;
    struct curl_slist *headers;
    struct buffer answer;
};

static size_t append_answer(char *bytes, size_t size, size_t count, void *context)
{
    struct enrolment *enrolment = context;
    size_t length = size * count;
    if (length > MAX_ANSWER_BYTES - enrolment->answer.size)
        return 0;
    buffer_add(&enrolment->answer, bytes, length);
    return length;
}

/* A POST of `body`, or a GET if that is NULL. The response goes to `answer`. */
static CURLcode request(struct enrolment *enrolment, const char *path, const char *body)
{
    const char *gateway = enrolment->options->gateway;
    size_t length = strlen(gateway);
    char *url = xasprintf("%.*s%s", (int)(length - (gateway[length - 1] == '/')), gateway, path);
    curl_easy_setopt(enrolment->curl, CURLOPT_URL, url);
    free(url);
    if (body)
        curl_easy_setopt(enrolment->curl, CURLOPT_POSTFIELDS, body);
    buffer_free(&enrolment->answer);
    return curl_easy_perform(enrolment->curl);
}

/* Takes ownership of `body`. The caller owns the answer. */
static json_t *post(struct enrolment *enrolment, const char *path, json_t *body, struct error *error)
{
    char *text = json_dumps(body, JSON_COMPACT);
    CURLcode code = text ? request(enrolment, path, text) : CURLE_OUT_OF_MEMORY;
    long status = 0;
    free(text);
    json_decref(body);
    if (code != CURLE_OK) {
        error_set(error, ERROR_UNAVAILABLE, "POST %s failed: %s", path, curl_easy_strerror(code));
        return NULL;
    }
    curl_easy_getinfo(enrolment->curl, CURLINFO_RESPONSE_CODE, &status);
    json_t *answer = json_loadb(enrolment->answer.data, enrolment->answer.size, 0, NULL);
    if (answer && status / 100 == 2)
        return answer;
    const char *detail = json_string_value(json_object_get(answer, "detail"));
    error_set(error, ERROR_INVALID, "the gateway answered POST %s with %ld: %s", path, status,
              detail ? detail : "this is not an Inkrail gateway's answer");
    json_decref(answer);
    return NULL;
}

static bool await_gateway(struct enrolment *enrolment, const volatile sig_atomic_t *stop, struct error *error)
{
    const char *gateway = enrolment->options->gateway;
    CURLcode code = request(enrolment, "/healthz", NULL);
    for (int tries = 1; code == CURLE_COULDNT_CONNECT && tries < GATEWAY_WAIT_S * RETRIES_PER_SECOND;
         tries++) {
        if (*stop)
            return FAIL(error, ERROR_UNAVAILABLE, "stopped while waiting for the gateway");
        if (tries == RETRIES_PER_SECOND)
            sim_log("waiting for the gateway at %s", gateway);
        usleep(1000000 / RETRIES_PER_SECOND);
        code = request(enrolment, "/healthz", NULL);
    }
    return code == CURLE_OK || FAIL(error, ERROR_UNAVAILABLE, "cannot reach the gateway at %s: %s", gateway,
                                    curl_easy_strerror(code));
}

/* The token is the file's first word. */
static bool use_token(struct enrolment *enrolment, struct error *error)
{
    const char *path = enrolment->options->token_file;
    struct buffer file = {0};
    char token[256];
    bool was_read = file_read(path, MAX_TOKEN_FILE_BYTES, &file, error);
    bool found = was_read && file.size > 0 && sscanf(file.data, "%255s", token) == 1;
    buffer_free(&file);
    if (!was_read)
        return FAIL_WITHIN(error, "cannot read the token file: ");
    if (!found)
        return FAIL(error, ERROR_INVALID, "the token file %s is empty", path);
    char *header = xasprintf("Authorization: Bearer %s", token);
    enrolment->headers = curl_slist_append(curl_slist_append(NULL, header), "Content-Type: application/json");
    free(header);
    curl_easy_setopt(enrolment->curl, CURLOPT_HTTPHEADER, enrolment->headers);
    return true;
}

struct enrolment *enrolment_open(const struct options *options, const volatile sig_atomic_t *stop,
                                 struct error *error)
{
    struct enrolment *enrolment = xcalloc(1, sizeof *enrolment);
    CURL *curl = curl_easy_init();
    enrolment->options = options;
    enrolment->curl = curl;
    curl_easy_setopt(curl, CURLOPT_PROXY, ""); /* The link cannot go through a proxy either. */
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, REQUEST_TIMEOUT_S);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, append_answer);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, enrolment);
    if (options->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, options->ca_file);
    /* A gateway's first start writes the token file, so it is read only once the gateway answers. */
    if (await_gateway(enrolment, stop, error) && use_token(enrolment, error))
        return enrolment;
    enrolment_close(enrolment);
    return NULL;
}

void enrolment_close(struct enrolment *enrolment)
{
    curl_easy_cleanup(enrolment->curl);
    curl_slist_free_all(enrolment->headers);
    buffer_free(&enrolment->answer);
    free(enrolment);
    curl_global_cleanup();
}

bool enrol_tags(struct enrolment *enrolment, const struct sim_nodes *tags, struct error *error)
{
    json_t *list = json_array();
    for (size_t i = 0; i < tags->count; i++) {
        const struct sim_node *tag = tags->items[i];
        char key[2 * sizeof tag->identity.key + 1];
        if (!tag->identity_was_given)
            json_array_append_new(
                list, json_pack("{so ss ss}", "id", device_id_json(tag->device.id), "panel", tag->panel->id,
                                "key", hex_encode(key, tag->identity.key, sizeof tag->identity.key)));
    }
    json_t *answer = json_array_size(list) ? post(enrolment, "/api/v1/tags", list, error) : list;
    bool enrolled = answer != NULL;
    json_decref(answer);
    return enrolled;
}

/* A link that listens on every interface is reached at the host where the API was. The caller frees the
 * result. */
static char *reachable_address(struct enrolment *enrolment, const char *link)
{
    const char *port = strrchr(link, ':'), *host = NULL;
    bool is_wildcard =
        strncmp(link, "0.0.0.0:", strlen("0.0.0.0:")) == 0 || strncmp(link, "[::]:", strlen("[::]:")) == 0;
    if (!is_wildcard || curl_easy_getinfo(enrolment->curl, CURLINFO_PRIMARY_IP, &host) != CURLE_OK || !host)
        return xstrdup(link);
    return xasprintf(strchr(host, ':') ? "[%s]%s" : "%s%s", host, port);
}

char *enrol_access_point(struct enrolment *enrolment, const struct sim_node *access_point, size_t number,
                         struct error *error)
{
    char key[2 * sizeof access_point->link_key + 1];
    json_t *body = json_pack("{so so ss}", "name", json_sprintf("Simulated %zu", number), "id",
                             device_id_json(access_point->device.id), "key",
                             hex_encode(key, access_point->link_key, sizeof access_point->link_key));
    json_t *answer = post(enrolment, "/api/v1/access-points", body, error);
    if (!answer)
        return NULL;
    const char *link = enrolment->options->link;
    if (!link)
        link = json_string_value(json_object_get(answer, "link"));
    char *address = link ? reachable_address(enrolment, link) : NULL;
    json_decref(answer);
    if (!address)
        error_set(error, ERROR_INVALID, "the gateway gave no address for its link; name it with --link");
    return address;
}
