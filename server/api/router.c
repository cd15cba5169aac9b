#include "server/api/router.h"

#include "server/base/url.h"

#include <string.h>

enum {
    MAX_QUERY_PARAMETERS = 200, /* An import names each of its columns in one. */
    IGNORED_BODY_LIMIT = 4096,  /* Some clients send {} where no body is wanted. */
};

static size_t segment_length(const char *slash)
{
    return strcspn(slash + 1, "/?");
}

/* The target without /api/v1, or all of it for a route at the root. NULL when it is not in the route's
 * area. */
static const char *path_below_prefix(const struct api_route *route, const char *target)
{
    if (route->at_root)
        return strncmp(target, "/api/", strlen("/api/")) == 0 ? NULL : target;
    return strncmp(target, API_PREFIX, strlen(API_PREFIX)) == 0 ? target + strlen(API_PREFIX) : NULL;
}

/* 0 when the path does not match. Each segment adds a binary digit, 1 for a literal and 0 for a parameter,
 * so /tags/actions beats /tags/{id}, and an earlier literal counts for more than a later one. */
static unsigned match_score(const struct api_route *route, const char *target)
{
    const char *pattern = route->path;
    const char *path = path_below_prefix(route, target);
    if (!path || strcmp(pattern, "*") == 0)
        return path && *path == '/';
    unsigned score = 1;
    while (*pattern == '/' && *path == '/') {
        size_t wanted = segment_length(pattern), found = segment_length(path);
        bool is_literal = pattern[1] != '{';
        if (is_literal ? wanted != found || memcmp(pattern, path, found + 1) != 0 : found == 0)
            return 0;
        score = score * 2 + is_literal;
        pattern += wanted + 1;
        path += found + 1;
    }
    return !*pattern && (!*path || *path == '?') ? score : 0;
}

static void choose_route(const struct api_route *const tables[], const char *method, const char *target,
                         struct route_match *match)
{
    unsigned best = 0;
    for (; *tables; tables++) {
        for (const struct api_route *route = *tables; route->method; route++) {
            unsigned score = match_score(route, target);
            if (score && route->exists && strcmp(route->method, method) != 0 && !route->exists(target))
                continue;
            if (score && !strstr(match->allowed, route->method)) {
                size_t used = strlen(match->allowed);
                snprintf(match->allowed + used, sizeof match->allowed - used, "%s%s", used ? ", " : "",
                         route->method);
            }
            if (score > best && strcmp(route->method, method) == 0) {
                best = score;
                match->route = route;
            }
        }
    }
}

static bool parse_params(const struct api_route *route, const char *target, json_t *params,
                         struct error *error)
{
    const char *path = path_below_prefix(route, target);
    for (const char *pattern = route->path; *pattern == '/';) {
        size_t wanted = segment_length(pattern), found = segment_length(path);
        if (pattern[1] == '{') {
            char *value = url_decode(path + 1, found, false);
            if (!value)
                return FAIL(error, ERROR_MALFORMED, "%.*s: is not percent-encoded UTF-8", (int)wanted - 2,
                            pattern + 2);
            json_object_setn_new(params, pattern + 2, wanted - 2, json_string(value));
            free(value);
        }
        pattern += wanted + 1;
        path += found + 1;
    }
    return true;
}

static bool parse_query_pair(const char *pair, size_t length, json_t *queries, struct error *error)
{
    size_t name_length = strcspn(pair, "=&");
    size_t value_start = name_length < length ? name_length + 1 : length;
    char *name = url_decode(pair, name_length, true);
    char *value = url_decode(pair + value_start, length - value_start, true);
    bool ok = true;
    if (!name || !value)
        ok = FAIL(error, ERROR_MALFORMED, "%s: is not percent-encoded UTF-8", name ? name : "the query");
    else if (json_object_get(queries, name))
        ok = FAIL(error, ERROR_MALFORMED, "%s: is in the query twice", name);
    else if (json_object_size(queries) == MAX_QUERY_PARAMETERS)
        ok = FAIL(error, ERROR_MALFORMED, "the query has more than %d parameters", MAX_QUERY_PARAMETERS);
    else
        json_object_set_new(queries, name, json_string(value));
    free(name);
    free(value);
    return ok;
}

static bool parse_query(const char *target, json_t *queries, struct error *error)
{
    for (const char *mark = strchr(target, '?'); mark; mark = strchr(mark + 1, '&')) {
        size_t length = strcspn(mark + 1, "&");
        if (length && !parse_query_pair(mark + 1, length, queries, error))
            return false;
    }
    return true;
}

bool route_match(const struct api_route *const tables[], const char *method, const char *target,
                 struct route_match *match, struct error *error)
{
    *match = (struct route_match){.params = json_object(), .queries = json_object()};
    choose_route(tables, strcmp(method, "HEAD") == 0 ? "GET" : method, target, match);
    return !match->route || (parse_params(match->route, target, match->params, error) &&
                             parse_query(target, match->queries, error));
}

void route_match_free(struct route_match *match)
{
    json_decref(match->params);
    json_decref(match->queries);
}

size_t route_body_limit(const struct api_route *route)
{
    if (route->body == BODY_NONE)
        return IGNORED_BODY_LIMIT;
    return route->body_limit ? route->body_limit : BODY_LIMIT_DEFAULT;
}
