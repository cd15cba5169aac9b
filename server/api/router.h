/* Finds the route for a request's target. */
#pragma once

#include "server/api/api.h"

#define API_PREFIX "/api/v1"

/* The caller releases it with route_match_free(), whether or not matching succeeded. */
struct route_match {
    const struct api_route *route; /* NULL when there is none for this method and path. */
    char allowed[48];              /* The methods that the path does have, like "GET, PATCH". */
    json_t *params;
    json_t *queries;
};

/* Fails when the target is badly encoded; `route` is still set if the path has one. HEAD matches GET.
 * The path "*" matches everything outside /api that no other route does. */
bool route_match(const struct api_route *const tables[], const char *method, const char *target,
                 struct route_match *match, struct error *error);
void route_match_free(struct route_match *match);

size_t route_body_limit(const struct api_route *route);
