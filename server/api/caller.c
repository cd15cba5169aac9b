#include "server/api/caller.h"

#include "server/api/request.h"

#include <string.h>

static const char *bearer_token(const char *authorization)
{
    size_t length = strlen("Bearer ");
    if (!authorization || strncasecmp(authorization, "Bearer ", length) != 0)
        return NULL;
    return authorization + length + strspn(authorization + length, " ");
}

/* Another site can make a browser send our cookie, but cannot add X-Requested-With, since we never agree
 * to a CORS preflight. Signing in has no cookie yet; there the Origin header, which browsers put on every
 * write, shows that a browser sent the request. */
static bool may_be_forged(const struct api_request *request)
{
    const char *method = http_method(request->exchange);
    bool writes = strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0;
    return writes && (request->caller.by_cookie || api_header(request, "Origin")) &&
           !api_header(request, "X-Requested-With");
}

bool caller_check(struct api_request *request, bool needed, struct error *error)
{
    const char *token = bearer_token(api_header(request, "Authorization"));
    const char *cookie = token ? NULL : http_cookie(request->exchange, SESSION_COOKIE);
    request->caller.by_cookie = cookie;
    if ((token || cookie) && !caller_identify(&request->caller, api_context(request)->storage,
                                              &request->api->token_uses, token ? token : cookie, error))
        return false;
    if (needed && request->caller.role == ROLE_NONE)
        return FAIL(error, ERROR_UNAUTHORIZED, "%s",
                    token    ? "Authorization: this token is unknown or was revoked"
                    : cookie ? "your session has ended; sign in again"
                             : "Authorization: send the header \"Authorization: Bearer TOKEN\", or sign in");
    if (!token && may_be_forged(request))
        return FAIL(error, ERROR_FORBIDDEN, "X-Requested-With: a write from a browser needs this header");
    return true;
}
