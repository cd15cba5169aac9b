/* Finds the route for a request's target, and decodes its path parameters and query. It has no state, so
 * it is safe on any thread. */
#pragma once

#include "server/api/api.h"

#define API_PREFIX "/api/v1"

/* The caller releases it with route_match_free(), whether or not matching succeeded. */
struct route_match {
    const struct api_route *route; /* NULL when there is none for this method and path. */
    char allowed[48];              /* The path's methods, like "GET, PATCH". There is room for all five. */
    json_t *params;
    json_t *queries;
};

/* Fails only when the target is badly encoded; `route` is then still set if the path has one. HEAD matches
 * GET. The path "*" matches everything outside /api/ that no other route does. `tables` ends with NULL. */
bool route_match(const struct api_route *const tables[], const char *method, const char *target,
                 struct route_match *match, struct error *error);
void route_match_free(struct route_match *match);

/* In bytes, with the default applied. */
size_t route_body_limit(const struct api_route *route);
