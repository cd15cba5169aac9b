#include "server/cli/client.h"

#include "server/api/router.h"
#include "server/base/file.h"
#include "server/gateway/data_folder.h"
#include "server/http/client.h"

#include <string.h>
#include <sys/stat.h>

#define DEFAULT_URL "http://127.0.0.1:8080"

enum {
    MAX_LOCK_FILE_SIZE = 256 /* It holds only a URL with a numeric address. */
};

const struct flag client_flags[] = {
    {"data", "DIR", .help = "Data folder of a gateway on this computer, which gives its address and token"},
    {"gateway", "URL", .help = "The gateway's address (default " DEFAULT_URL ")"},
    {"token-file", "FILE", .help = "File that holds an API token"},
    {"token", "TOKEN", .help = "The token itself; as INKRAIL_TOKEN it stays out of the process list"},
    {"ca-file", "FILE", .help = "PEM certificate to trust for HTTPS, in place of the system's"},
    {0},
};

struct client {
    CURL *curl;
    char *url;
    char *token;
    const char *ca_file;
    json_t *problem;
    void (*progress)(void *context, int64_t sent, int64_t total);
    void *progress_context;
};

static char *find_token(const struct flags *flags, struct error *error)
{
    const char *file = flags_text(flags, "token-file");
    const char *data = flags_text(flags, "data");
    if (file)
        return token_file_read(file, error);
    if (flags_text(flags, "token"))
        return xstrdup(flags_text(flags, "token"));
    if (!data) {
        error_set(error, ERROR_USAGE,
                  "a token is needed: give --token-file FILE, --data DIR or INKRAIL_TOKEN");
        return NULL;
    }
    char *path = xasprintf("%s/" ADMIN_TOKEN_FILE, data);
    char *token = token_file_read(path, error);
    free(path);
    return token;
}

static char *find_url(const struct flags *flags)
{
    struct buffer url = {0};
    if (flags_text(flags, "gateway")) {
        buffer_add_text(&url, flags_text(flags, "gateway"));
    } else if (flags_text(flags, "data")) {
        char *path = xasprintf("%s/" LOCK_FILE, flags_text(flags, "data"));
        file_read(path, MAX_LOCK_FILE_SIZE, &url, NULL);
        free(path);
    }
    if (url.size == 0)
        buffer_add_text(&url, DEFAULT_URL);
    while (url.size > 0 && url.data[url.size - 1] == '/')
        buffer_truncate(&url, url.size - 1);
    return buffer_take(&url);
}

struct client *client_open(const struct flags *flags, struct error *error)
{
    char *token = find_token(flags, error);
    if (!token)
        return NULL;
    curl_global_init(CURL_GLOBAL_DEFAULT);
    struct client client = {curl_easy_init(), find_url(flags), token,
                            .ca_file = flags_text(flags, "ca-file")};
    return xmemdup(&client, sizeof client);
}

void client_close(struct client *client)
{
    if (!client)
        return;
    curl_easy_cleanup(client->curl);
    curl_global_cleanup();
    json_decref(client->problem);
    free(client->url);
    free(client->token);
    free(client);
}

const json_t *client_problem(const struct client *client)
{
    return client->problem;
}

static size_t append_to_buffer(char *data, size_t size, size_t count, void *buffer)
{
    buffer_add(buffer, data, size * count);
    return size * count;
}

static json_t *read_answer(struct client *client, const struct buffer *text, struct error *error)
{
    long status = 0;
    curl_easy_getinfo(client->curl, CURLINFO_RESPONSE_CODE, &status);
    json_t *answer = text->size ? json_loadb(text->data, text->size, 0, NULL) : json_null();
    if (status / 100 == 2 && answer)
        return answer;
    const char *detail = json_string_value(json_object_get(answer, "detail"));
    if (detail) {
        client->problem = answer;
        error_set(error, error_kind_of_status((int)status), "%s", detail);
    } else {
        json_decref(answer);
        error_set(error, ERROR_INTERNAL, "%s answered with status %ld, and not as a gateway does",
                  client->url, status);
    }
    return NULL;
}

/* Sends the request that the caller has set up on the curl handle, then resets the handle for the next. */
static json_t *perform(struct client *client, const char *path, const char *content_type, struct error *error)
{
    json_decref(client->problem);
    client->problem = NULL;
    CURL *curl = client->curl;
    char cause[CURL_ERROR_SIZE] = "";
    struct buffer text = {0};
    char *url = xasprintf("%s" API_PREFIX "%s", client->url, path);
    struct curl_slist *headers = curl_slist_append(NULL, content_type);
    http_client_prepare(curl, url);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, cause);
    curl_easy_setopt(curl, CURLOPT_PATH_AS_IS, 1L);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
    curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, client->token);
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, append_to_buffer);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &text);
    if (client->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, client->ca_file);

    json_t *answer = NULL;
    CURLcode code = curl_easy_perform(curl);
    if (code == CURLE_OK)
        answer = read_answer(client, &text, error);
    else
        error_set(error, ERROR_UNAVAILABLE, "no answer from the gateway at %s: %s", client->url,
                  *cause ? cause : curl_easy_strerror(code));
    curl_easy_reset(curl);
    curl_slist_free_all(headers);
    buffer_free(&text);
    free(url);
    return answer;
}

json_t *client_call(struct client *client, const char *method, const char *path, const json_t *body,
                    struct error *error)
{
    char *text = body ? json_dumps(body, JSON_COMPACT) : NULL;
    if (text)
        curl_easy_setopt(client->curl, CURLOPT_POSTFIELDS, text);
    curl_easy_setopt(client->curl, CURLOPT_CUSTOMREQUEST, method);
    json_t *answer = perform(client, path, "Content-Type: application/json", error);
    free(text);
    return answer;
}

static int report_progress(void *context, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                           curl_off_t sent)
{
    (void)to_get, (void)got;
    struct client *client = context;
    client->progress(client->progress_context, sent, to_send);
    return 0;
}

/* libcurl's own reader mistakes a read error for the end of the file, and would upload half a price list. */
static size_t read_file(char *data, size_t size, size_t count, void *file)
{
    size_t got = fread(data, 1, size * count, file);
    return ferror(file) ? CURL_READFUNC_ABORT : got;
}

json_t *client_upload(struct client *client, const char *path, const char *file,
                      void (*progress)(void *context, int64_t sent, int64_t total), void *context,
                      struct error *error)
{
    bool is_input = strcmp(file, "-") == 0;
    FILE *source = is_input ? stdin : fopen(file, "rbe");
    if (!source) {
        error_set_errno(error, "cannot read %s", file);
        return NULL;
    }
    CURL *curl = client->curl;
    struct stat status;
    if (!is_input && fstat(fileno(source), &status) == 0 && S_ISREG(status.st_mode))
        curl_easy_setopt(curl, CURLOPT_INFILESIZE_LARGE, (curl_off_t)status.st_size);
    curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, "POST");
    curl_easy_setopt(curl, CURLOPT_READFUNCTION, read_file);
    curl_easy_setopt(curl, CURLOPT_READDATA, source);
    client->progress = progress;
    client->progress_context = context;
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, report_progress);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, client);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, progress ? 0L : 1L);
    json_t *answer = perform(client, path, "Content-Type: application/octet-stream", error);
    if (ferror(source))
        error_set(error, ERROR_INVALID, "cannot read %s", file);
    if (!is_input)
        fclose(source);
    return answer;
}
