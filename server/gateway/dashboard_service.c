/* The settings that only the dashboard uses. */
#include "server/base/fields.h"
#include "server/gateway/gateway.h"

enum {
    MAX_STORE_NAME_BYTES = 200 /* It is shown as a heading. */
};

static bool check_store_name(json_t *patch, const char *name, struct error *error)
{
    const char *text;
    return field_text(patch, name, FIELD_OPTIONAL, MAX_STORE_NAME_BYTES, &text, error);
}

const struct service dashboard_service = {
    .name = "dashboard",
    .settings = (const struct setting[]){{"store_name", "\"\"", check_store_name}, {0}},
};
