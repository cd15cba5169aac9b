/* The dashboard's files. Each of its pages is served as index.html, whose script then shows the right one. */
#include "server/api/request.h"
#include "server/base/hex.h"
#include "server/base/url.h"
#include "web/files.h"

#include <string.h>

/* Only our own files may load or run, so that text which reaches a page cannot become a script. */
#define CONTENT_SECURITY_POLICY                                                                              \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; "                  \
    "connect-src 'self'; manifest-src 'self'; media-src blob:; form-action 'self'; base-uri 'none'; "        \
    "frame-ancestors 'none'"

/* As in web/src/shell/routes.tsx, and the page for the first administrator. A star stands for one segment.
 * tests/e2e/pages.test.ts fails when the two lists differ. */
static const char *const pages[] = {
    "/",         "/sign-in",    "/setup",       "/overview", "/updates",    "/updates/*",
    "/products", "/products/*", "/tags",        "/tags/*",   "/link",       "/import",
    "/import/*", "/templates",  "/templates/*", "/settings", "/settings/*",
};

/* Follows web/src/router/match.ts: one slash at the end is ignored, and the last segment must decode. */
static bool is_page(const char *target)
{
    size_t length = strcspn(target, "?");
    if (length > 1 && target[length - 1] == '/')
        length--;
    size_t parent_length = (const char *)memrchr(target, '/', length) + 1 - target;
    char *segment = url_decode(target + parent_length, length - parent_length, false);
    bool found = false;
    for (size_t i = 0; segment && !found && i < COUNT_OF(pages); i++) {
        size_t literal_length = strcspn(pages[i], "*");
        found = literal_length == (pages[i][literal_length] ? parent_length : length) &&
                strncmp(pages[i], target, literal_length) == 0;
    }
    free(segment);
    return found;
}

static const struct embedded_file *find_file(const char *name, size_t length, const char *suffix)
{
    for (const struct embedded_file *file = web_files; file->name; file++) {
        if (strncmp(file->name, name, length) == 0 && strcmp(file->name + length, suffix) == 0)
            return file;
    }
    return NULL;
}

static const struct embedded_file *file_at(const char *target)
{
    return find_file(target + 1, strcspn(target + 1, "?"), "");
}

static bool exists(const char *target)
{
    return file_at(target) || is_page(target);
}

static const char *content_type_of(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".png", "image/png"},
        {".webmanifest", "application/manifest+json"},
    };
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(strrchr(name, '.'), types[i][0]) == 0)
            return types[i][1];
    }
    return "application/octet-stream";
}

static bool header_contains(const struct api_request *request, const char *name, const char *text)
{
    return api_header(request, name) && strstr(api_header(request, name), text);
}

/* Browsers may keep the file, but must ask whether it has changed. Returns whether this one has it
 * already. */
static bool set_etag(struct api_request *request, const struct embedded_file *file)
{
    uint8_t digest[SHA256_SIZE];
    char digits[17], etag[sizeof digits + 2]; /* 64 bits of the hash, and quotes. */
    crypto_sha256(file->data, file->end - file->data, digest);
    snprintf(etag, sizeof etag, "\"%s\"", hex_encode(digits, digest, sizeof digits / 2));
    api_set_header(request, "ETag", etag);
    api_set_header(request, "Cache-Control", "no-cache");
    api_set_header(request, "Vary", "Accept-Encoding");
    return header_contains(request, "If-None-Match", etag);
}

static void get_file(struct api_request *request)
{
    const char *target = http_target(request->exchange);
    bool found = exists(target);
    /* A browser gets the dashboard with its 404, which says so in words and offers a way back. */
    if (!found && !header_contains(request, "Accept", "text/html")) {
        api_refuse(request, ERROR_NOT_FOUND, "there is no such page or file; the API is below " API_PREFIX);
        return;
    }
    const struct embedded_file *file = file_at(target);
    if (!file)
        file = find_file("index.html", strlen("index.html"), "");
    const char *type = content_type_of(file->name);
    const struct embedded_file *gzipped = find_file(file->name, strlen(file->name), ".gz");
    if (gzipped && header_contains(request, "Accept-Encoding", "gzip")) {
        file = gzipped;
        api_set_header(request, "Content-Encoding", "gzip");
    }
    api_set_header(request, "Content-Security-Policy", CONTENT_SECURITY_POLICY);
    api_set_header(request, "Permissions-Policy", "camera=(self), microphone=(), geolocation=()");
    api_set_header(request, "Referrer-Policy", "no-referrer");
    size_t size = file->end - file->data;
    /* A 304 states the length of the body that it stands for, which the server then leaves out. */
    int status = !found ? 404 : set_etag(request, file) ? 304 : 200;
    request_send(request, status, type, xmemdup(file->data, size), size);
}

const struct api_route dashboard_routes[] = {
    {"GET", "*", ROLE_NONE, .handle = get_file, .at_root = true, .exists = exists},
    {0},
};
