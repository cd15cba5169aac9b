/* GET and PATCH /settings. Each service declares its own settings, so the gateway does the work. */
#include "server/api/api.h"

static void get_settings(struct api_request *request)
{
    const struct api_context *context = api_context(request);
    api_reply(request, 200, context->get_settings(context->gateway));
}

static void on_changed(void *request, json_t *settings, const struct error *error)
{
    if (error)
        api_fail(request, error);
    else
        api_reply(request, 200, settings);
}

static void patch_settings(struct api_request *request)
{
    const struct api_context *context = api_context(request);
    context->change_settings(context->gateway, api_author(request), api_json(request), on_changed, request);
}

const struct api_route settings_routes[] = {
    {"GET", "/settings", ROLE_VIEWER, .handle = get_settings},
    {"PATCH", "/settings", ROLE_ADMIN, .handle = patch_settings, .body = BODY_JSON},
    {0},
};
