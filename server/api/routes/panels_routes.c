/* GET /panels: the models of glass that this version can draw for. */
#include "server/api/routes/design.h"

static json_t *panel_json(const struct panel *panel)
{
    static const char *const ink_names[] = {"white", "black", "red", "yellow"};
    json_t *inks = json_array();
    for (int ink = 0; ink < panel->inks; ink++)
        json_array_append_new(inks, json_string(ink_names[ink]));
    struct frame landscape = frame_of_label(panel, 0);
    return json_pack("{s:s, s:i, s:i, s:o, s:i, s:i, s:i, s:i, s:b}", "id", panel->id, "width",
                     landscape.width, "height", landscape.height, "inks", inks, "dpi", panel->dpi,
                     "min_celsius", panel->min_celsius, "max_celsius", panel->max_celsius, "refresh_ms",
                     panel->refresh_ms, "partial_refresh", panel->may_refresh_partially);
}

static void list_panels(struct api_request *request)
{
    json_t *items = json_array();
    for (size_t i = 0; i < panel_count(); i++)
        json_array_append_new(items, panel_json(panel_at(i)));
    struct error error;
    json_t *page = design_list(request, items, "id", &error);
    if (page)
        api_reply(request, 200, page);
    else
        api_fail(request, &error);
}

const struct api_route panels_routes[] = {
    {"GET", "/panels", ROLE_VIEWER, .handle = list_panels},
    {0},
};
