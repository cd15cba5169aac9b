/* Loads, shows and changes the settings that the services declare. For the loop's thread, except for
 * settings_differ(). */
#pragma once

#include "server/api/context.h"
#include "server/gateway/gateway.h"

/* Stores the default of each setting that has no value yet, and fills gateway->settings. Blocks. */
bool settings_load(struct gateway *gateway, struct error *error);

int64_t settings_int(const struct gateway *gateway, const char *name);
bool settings_differ(const struct settings_change *change, const char *name);

/* `get_settings` and `change_settings` of struct api_context, which states their contracts. */
json_t *settings_get(void *gateway);
void settings_patch(void *gateway, const struct author *author, json_t *patch, api_settings_changed done,
                    void *context);
