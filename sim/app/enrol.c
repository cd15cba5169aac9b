#include "sim/app/enrol.h"

#include <curl/curl.h>
#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/app/hex.h"
#include "sim/app/report.h"
#include "sim/world/memory.h"

#define PATIENCE_S 30
#define RETRIES_PER_SECOND 10
#define REQUEST_TIMEOUT_S 120L
#define MAX_ANSWER_BYTES 65536

struct enrolment {
    const struct options *options;
    CURL *curl;
    struct curl_slist *headers;
    char answer[MAX_ANSWER_BYTES];
    size_t answer_length;
};

static size_t keep_answer(char *bytes, size_t size, size_t count, void *context)
{
    struct enrolment *enrolment = context;
    size_t length = size * count;
    if (length > MAX_ANSWER_BYTES - enrolment->answer_length)
        return 0;
    memcpy(enrolment->answer + enrolment->answer_length, bytes, length);
    enrolment->answer_length += length;
    return length;
}

/* A GET when there is no body. */
static CURLcode request(struct enrolment *enrolment, const char *path, const char *body)
{
    char url[2048];
    const char *gateway = enrolment->options->gateway;
    size_t length = strlen(gateway);
    snprintf(url, sizeof url, "%.*s%s", (int)(length - (gateway[length - 1] == '/')), gateway, path);
    curl_easy_setopt(enrolment->curl, CURLOPT_URL, url);
    if (body)
        curl_easy_setopt(enrolment->curl, CURLOPT_POSTFIELDS, body);
    enrolment->answer_length = 0;
    return curl_easy_perform(enrolment->curl);
}

/* Takes `body`. The caller owns the answer, which is NULL after a failure. */
static json_t *post(struct enrolment *enrolment, const char *path, json_t *body)
{
    char *text = json_dumps(body, JSON_COMPACT);
    CURLcode code = text ? request(enrolment, path, text) : CURLE_OUT_OF_MEMORY;
    long status = 0;
    free(text);
    json_decref(body);
    if (code != CURLE_OK) {
        report("POST %s failed: %s", path, curl_easy_strerror(code));
        return NULL;
    }
    curl_easy_getinfo(enrolment->curl, CURLINFO_RESPONSE_CODE, &status);
    json_t *answer = json_loadb(enrolment->answer, enrolment->answer_length, 0, NULL);
    if (answer && status / 100 == 2)
        return answer;
    const char *detail = json_string_value(json_object_get(answer, "detail"));
    report("the gateway answered POST %s with %ld: %s", path, status,
           detail ? detail : "this is not an Inkrail gateway's answer");
    json_decref(answer);
    return NULL;
}

static bool await_gateway(struct enrolment *enrolment, const volatile sig_atomic_t *stop)
{
    const char *gateway = enrolment->options->gateway;
    CURLcode code = request(enrolment, "/healthz", NULL);
    for (int tries = 1; code == CURLE_COULDNT_CONNECT && tries < PATIENCE_S * RETRIES_PER_SECOND; tries++) {
        if (*stop)
            return false;
        if (tries == RETRIES_PER_SECOND)
            report("waiting for the gateway at %s", gateway);
        usleep(1000000 / RETRIES_PER_SECOND);
        code = request(enrolment, "/healthz", NULL);
    }
    return code == CURLE_OK ||
           report("cannot reach the gateway at %s: %s", gateway, curl_easy_strerror(code));
}

static bool use_token(struct enrolment *enrolment)
{
    const char *path = enrolment->options->token_file;
    char token[256], header[sizeof token + 32];
    FILE *file = fopen(path, "r");
    if (!file)
        return report("cannot read the token file %s: %s", path, strerror(errno));
    bool found = fscanf(file, "%255s", token) == 1;
    fclose(file);
    if (!found)
        return report("the token file %s is empty", path);
    snprintf(header, sizeof header, "Authorization: Bearer %s", token);
    enrolment->headers = curl_slist_append(curl_slist_append(NULL, header), "Content-Type: application/json");
    curl_easy_setopt(enrolment->curl, CURLOPT_HTTPHEADER, enrolment->headers);
    return true;
}

struct enrolment *enrolment_open(const struct options *options, const volatile sig_atomic_t *stop)
{
    struct enrolment *enrolment = sim_allocate(1, sizeof *enrolment);
    CURL *curl = curl_easy_init();
    enrolment->options = options;
    enrolment->curl = curl;
    curl_easy_setopt(curl, CURLOPT_PROXY, ""); /* The link cannot go through a proxy either. */
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, REQUEST_TIMEOUT_S);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, keep_answer);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, enrolment);
    if (options->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, options->ca_file);
    /* A gateway's first start writes the token file, so it is read only once the gateway answers. */
    if (await_gateway(enrolment, stop) && use_token(enrolment))
        return enrolment;
    enrolment_close(enrolment);
    return NULL;
}

void enrolment_close(struct enrolment *enrolment)
{
    curl_easy_cleanup(enrolment->curl);
    curl_slist_free_all(enrolment->headers);
    free(enrolment);
    curl_global_cleanup();
}

bool enrol_tags(struct enrolment *enrolment, const struct sim_nodes *tags)
{
    json_t *list = json_array();
    for (size_t i = 0; i < tags->count; i++) {
        const struct sim_node *tag = tags->items[i];
        char key[2 * sizeof tag->identity.key + 1];
        if (!tag->identity_was_given)
            json_array_append_new(
                list, json_pack("{ss ss ss}", "id", id_text(tag->device.id).text, "panel", tag->panel->id,
                                "key", hex_text(key, tag->identity.key, sizeof tag->identity.key)));
    }
    json_t *answer = json_array_size(list) ? post(enrolment, "/api/v1/tags", list) : list;
    bool enrolled = answer != NULL;
    json_decref(answer);
    return enrolled;
}

/* A link that listens on every interface is reached where the API was. */
static void replace_wildcard(struct enrolment *enrolment, struct address *link)
{
    const char *reached = NULL;
    if (strcmp(link->host, "0.0.0.0") != 0 && strcmp(link->host, "::") != 0)
        return;
    if (curl_easy_getinfo(enrolment->curl, CURLINFO_PRIMARY_IP, &reached) == CURLE_OK && reached)
        snprintf(link->host, sizeof link->host, "%s", reached);
}

bool enrol_access_point(struct enrolment *enrolment, const struct sim_node *access_point, size_t number,
                        struct address *link)
{
    char key[2 * sizeof access_point->link_key + 1];
    json_t *answer = post(enrolment, "/api/v1/access-points",
                          json_pack("{so ss ss}", "name", json_sprintf("Simulated %zu", number), "id",
                                    id_text(access_point->device.id).text, "key",
                                    hex_text(key, access_point->link_key, sizeof access_point->link_key)));
    if (!answer)
        return false;
    const char *given = json_string_value(json_object_get(answer, "link"));
    *link = enrolment->options->link;
    bool known = link->host[0] || (given && address_parse(link, given));
    json_decref(answer);
    if (!known)
        return report("the gateway gave no address for its link; name it with --link");
    replace_wildcard(enrolment, link);
    return true;
}
