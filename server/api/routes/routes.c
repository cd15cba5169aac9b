#include "server/api/routes/routes.h"

/* The order matters only to the Allow header and to /openapi.json, which follow it. */
const struct api_route *const api_route_tables[] = {
    access_point_routes, assets_routes,      attention_routes,    audit_routes,    backups_routes,
    chain_routes,        dashboard_routes,   events_routes,       export_routes,   firmware_routes,
    history_routes,      import_routes,      monitoring_routes,   openapi_routes,  overview_routes,
    panels_routes,       past_import_routes, preview_routes,      price_routes,    product_routes,
    promotion_routes,    rollout_routes,     session_routes,      settings_routes, tag_action_routes,
    tag_label_routes,    tag_list_routes,    tag_pictures_routes, tag_routes,      templates_routes,
    tokens_routes,       update_routes,      users_routes,        webhooks_routes, NULL,
};
