/* A label's fault and warnings in the API's JSON. The caller owns each value returned. */
#pragma once

#include "server/render/render.h"

#include <jansson.h>

/* {"code", "element", "message"} */
json_t *render_diagnostic_json(const struct render_diagnostic *note);

json_t *render_warnings_json(const struct label *label);
