/* Finds out who sent an HTTP request, from its bearer token or session cookie, and refuses writes that
 * another site made a browser send. For the loop's thread. */
#pragma once

#include "server/api/api.h"

#define SESSION_COOKIE "inkrail_session"

/* Fills in the request's caller. Fails on a write from another site, and on missing or wrong credentials
 * when they are `needed`. */
bool caller_check(struct api_request *request, bool needed, struct error *error);
