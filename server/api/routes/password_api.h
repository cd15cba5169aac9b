/* Password work for a request (see server/auth/sign_in.h). Each call either goes on with `then`, on the loop,
 * or answers the request with an error. Its arguments must last until then. For the loop's thread. */
#pragma once

#include "server/api/api.h"
#include "server/auth/sign_in.h"

void api_hash_password(struct api_request *request, const char *text, struct password *password,
                       api_handler then);

/* Goes on only if `text` is that user's password; a wrong one is answered with `refusal`. */
void api_verify_password(struct api_request *request, const char *name, const char *text,
                         struct verified *verified, const struct error *refusal, api_handler then);
