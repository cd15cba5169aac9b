/* The API's routes. Each file NAME_routes.c defines one table, which ends with {0}, and ../openapi/ describes
 * its routes. To add a table, declare it here and list it in routes.c. All memory is static. */
#pragma once

#include "server/api/api.h"

/* Every table, ending with NULL. */
extern const struct api_route *const api_route_tables[];

extern const struct api_route access_point_routes[];
extern const struct api_route assets_routes[];
extern const struct api_route attention_routes[];
extern const struct api_route audit_routes[];
extern const struct api_route backups_routes[];
extern const struct api_route chain_routes[];
extern const struct api_route dashboard_routes[];
extern const struct api_route events_routes[];
extern const struct api_route export_routes[];
extern const struct api_route firmware_routes[];
extern const struct api_route history_routes[];
extern const struct api_route import_routes[];
extern const struct api_route monitoring_routes[];
extern const struct api_route openapi_routes[];
extern const struct api_route overview_routes[];
extern const struct api_route panels_routes[];
extern const struct api_route past_import_routes[];
extern const struct api_route preview_routes[];
extern const struct api_route price_routes[];
extern const struct api_route product_routes[];
extern const struct api_route promotion_routes[];
extern const struct api_route rollout_routes[];
extern const struct api_route session_routes[];
extern const struct api_route settings_routes[];
extern const struct api_route tag_action_routes[];
extern const struct api_route tag_label_routes[];
extern const struct api_route tag_list_routes[];
extern const struct api_route tag_pictures_routes[];
extern const struct api_route tag_routes[];
extern const struct api_route templates_routes[];
extern const struct api_route tokens_routes[];
extern const struct api_route update_routes[];
extern const struct api_route users_routes[];
extern const struct api_route webhooks_routes[];
