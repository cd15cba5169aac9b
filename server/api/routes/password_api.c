#include "server/api/routes/password_api.h"

#include "server/api/request.h"

#include <inttypes.h>

struct next_step {
    struct api_request *request;
    api_handler then;
};

static struct next_step *next_step_new(struct api_request *request, api_handler then)
{
    struct next_step step = {request, then};
    return xmemdup(&step, sizeof step);
}

static void on_done(void *context, const struct error *error, int64_t retry_seconds)
{
    struct next_step step = *(struct next_step *)context;
    free(context);
    if (retry_seconds) {
        char *seconds = xasprintf("%" PRId64, retry_seconds);
        api_set_header(step.request, "Retry-After", seconds);
        free(seconds);
    }
    if (error)
        api_fail(step.request, error);
    else
        step.then(step.request);
}

void api_hash_password(struct api_request *request, const char *text, struct password *password,
                       api_handler then)
{
    sign_in_hash(api_context(request)->sign_in, text, password, on_done, next_step_new(request, then));
}

void api_verify_password(struct api_request *request, const char *name, const char *text,
                         struct verified *verified, const struct error *refusal, api_handler then)
{
    const char *client = request->exchange ? http_client_address(request->exchange) : "";
    sign_in_verify(api_context(request)->sign_in, (struct sign_in_attempt){client, name, text, refusal},
                   verified, on_done, next_step_new(request, then));
}
