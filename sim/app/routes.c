#include "sim/app/routes.h"

#include <stdlib.h>
#include <string.h>

#include "server/base/device_id.h"
#include "sim/app/glass_png.h"
#include "sim/app/request_fields.h"
#include "sim/app/shelf_page.h"
#include "sim/app/state_json.h"

#define MAX_CLOCK_STEP_PPM 50000 /* 5%, the error of the worst uncalibrated RC oscillator. */
#define MAX_BATTERY_MV 3700      /* The highest supply that any panel's datasheet allows. */
#define MAX_BURST_MS 3600000     /* An hour. */

/* One request, with what its path refers to. */
struct call {
    struct simulator *simulator;
    struct http_request *request;
    const struct sim_nodes *nodes; /* The collection that the path names, if any. */
    struct sim_node *node;         /* The node that the path names, if any. */
};

static json_t *tag_at(void *context, size_t index)
{
    const struct simulator *simulator = context;
    return tag_json(simulator, simulator->store->tags.items[index]);
}

static json_t *access_point_at(void *context, size_t index)
{
    const struct simulator *simulator = context;
    return access_point_json(simulator, simulator->store->access_points.items[index]);
}

/* Reads a query parameter, and leaves *value alone if it is absent. False after sending an error. */
static bool read_query_number(struct http_request *request, const char *name, size_t *value)
{
    const char *text = http_query(request, name);
    if (!text)
        return true;
    *value = strtoul(text, NULL, 10);
    return (*text && !text[strspn(text, "0123456789")]) ||
           http_problem(request, 400, "%s must be a whole number.", name);
}

static void list_nodes(const struct call *call)
{
    size_t offset = 0, limit = SIZE_MAX;
    if (!read_query_number(call->request, "offset", &offset) ||
        !read_query_number(call->request, "limit", &limit))
        return;
    size_t total = call->nodes->count, first = offset < total ? offset : total;
    bool of_tags = call->nodes == &call->simulator->store->tags;
    http_answer_list(call->request,
                     (struct http_list){of_tags ? tag_at : access_point_at, call->simulator, first,
                                        limit < total - first ? first + limit : total, total});
}

static void get_node(const struct call *call)
{
    http_answer_json(call->request,
                     (call->node->panel ? tag_json : access_point_json)(call->simulator, call->node));
}

static void get_glass(const struct call *call)
{
    size_t length;
    uint8_t *png =
        glass_png(sim_panel_glass(call->node->device.panel, call->node->store->clock.now), &length);
    if (png)
        http_answer(call->request, 200, "image/png", png, length);
    else
        http_problem(call->request, 500, "The picture could not be written.");
    free(png);
}

static void patch_node(const struct call *call)
{
    enum {
        POWERED,
        IN_RANGE,
        CLOCK_STEP,
        TEMPERATURE,
        BATTERY,
        GLASS_BROKEN,
        BUSY_STUCK,
        TAG_FIELDS
    };
    struct sim_node *node = call->node;
    struct field fields[] = {
        [POWERED] = {.name = "powered", .kind = FIELD_BOOLEAN},
        [IN_RANGE] = {.name = "in_range", .kind = FIELD_BOOLEAN},
        [CLOCK_STEP] = {"clock_step_ppm", FIELD_NUMBER, .min = -MAX_CLOCK_STEP_PPM,
                        .max = MAX_CLOCK_STEP_PPM},
        /* The usual military range, well beyond that of any panel. */
        [TEMPERATURE] = {"temperature_c", FIELD_NUMBER, .min = -55, .max = 125},
        [BATTERY] = {"battery_mv", FIELD_INTEGER, .min = 0, .max = MAX_BATTERY_MV},
        [GLASS_BROKEN] = {.name = "glass_broken", .kind = FIELD_BOOLEAN},
        [BUSY_STUCK] = {.name = "busy_stuck", .kind = FIELD_BOOLEAN},
    };
    /* An access point has only the fields before TEMPERATURE. */
    if (!request_fields_read(call->request, fields, node->panel ? TAG_FIELDS : TEMPERATURE))
        return;
    if (fields[IN_RANGE].given)
        node->device.radio.out_of_range = fields[IN_RANGE].value == 0;
    if (fields[CLOCK_STEP].given)
        sim_node_set_clock_step(node, fields[CLOCK_STEP].value);
    if (fields[TEMPERATURE].given)
        sim_node_set_celsius(node, fields[TEMPERATURE].value);
    if (fields[BATTERY].given)
        sim_node_set_battery(node, (uint16_t)fields[BATTERY].value);
    if (fields[GLASS_BROKEN].given)
        sim_panel_conditions(node->device.panel)->glass_broken = fields[GLASS_BROKEN].value != 0;
    if (fields[BUSY_STUCK].given)
        sim_node_set_busy_stuck(node, fields[BUSY_STUCK].value != 0);
    if (fields[POWERED].given)
        sim_node_switch(node, fields[POWERED].value != 0);
    get_node(call);
}

static void cut_power(const struct call *call)
{
    struct field after = {"after_flash_operations", FIELD_INTEGER, .min = 0, .max = 1e9};
    /* An access point writes no flash, so it takes no field. */
    if (!request_fields_read(call->request, &after, call->node->panel ? 1 : 0))
        return;
    if (after.given)
        sim_node_plan_power_cut(call->node, (uint64_t)after.value);
    else
        sim_node_cut_power(call->node);
    get_node(call);
}

static void press_button(const struct call *call)
{
    sim_node_press_button(call->node);
    get_node(call);
}

static void get_air(const struct call *call)
{
    http_answer_json(call->request, air_json(call->simulator));
}

static void patch_air(const struct call *call)
{
    enum {
        LOSS = SIM_AIR_FAULT_COUNT,
        BURST_LOSS,
        BURST_MS,
        AIR_FIELDS
    };
    struct sim_store *store = call->simulator->store;
    struct sim_interference *interference = &call->simulator->interference;
    struct field fields[AIR_FIELDS] = {
        [LOSS] = {"loss", FIELD_NUMBER, .max = 1, .value = interference->loss},
        [BURST_LOSS] = {"burst_loss", FIELD_NUMBER, .max = 1, .value = interference->burst_loss},
        [BURST_MS] = {"burst_ms", FIELD_NUMBER, .min = 1, .max = MAX_BURST_MS,
                      .value = interference->burst_ms},
    };
    for (enum sim_air_fault fault = 0; fault < SIM_AIR_FAULT_COUNT; fault++)
        fields[fault] = (struct field){sim_air_fault_name(fault), FIELD_NUMBER, .max = 1,
                                       .value = store->fault_injection.probabilities[fault]};
    if (!request_fields_read(call->request, fields, AIR_FIELDS))
        return;
    for (enum sim_air_fault fault = 0; fault < SIM_AIR_FAULT_COUNT; fault++)
        store->fault_injection.probabilities[fault] = fields[fault].value;
    *interference =
        (struct sim_interference){fields[LOSS].value, fields[BURST_LOSS].value, fields[BURST_MS].value};
    sim_medium_set_interference(store->medium, *interference);
    get_air(call);
}

static void get_stats(const struct call *call)
{
    http_answer_json(call->request, stats_json(call->simulator));
}

static void cut_all_power(const struct call *call)
{
    const struct sim_store *store = call->simulator->store;
    for (size_t i = 0; i < store->access_points.count; i++)
        sim_node_cut_power(store->access_points.items[i]);
    for (size_t i = 0; i < store->tags.count; i++)
        sim_node_cut_power(store->tags.items[i]);
    get_stats(call);
}

/* A star stands for an id. */
static const struct route {
    const char *method, *pattern;
    void (*answer)(const struct call *call);
} routes[] = {
    {"GET", "/tags", list_nodes},
    {"GET", "/tags/*", get_node},
    {"PATCH", "/tags/*", patch_node},
    {"GET", "/tags/*/glass.png", get_glass},
    {"POST", "/tags/*/power-cut", cut_power},
    {"POST", "/tags/*/button", press_button},
    {"GET", "/access-points", list_nodes},
    {"GET", "/access-points/*", get_node},
    {"PATCH", "/access-points/*", patch_node},
    {"POST", "/access-points/*/power-cut", cut_power},
    {"GET", "/air", get_air},
    {"PATCH", "/air", patch_air},
    {"POST", "/power-cut", cut_all_power},
    {"GET", "/stats", get_stats},
};

static bool matches(const char *pattern, const char *path, const char **id)
{
    for (*id = NULL; *pattern; pattern++) {
        if (*pattern == '*') {
            *id = path;
            path += strcspn(path, "/");
        } else if (*pattern != *path++) {
            return false;
        }
    }
    return *path == '\0';
}

/* `id` is NULL, or the rest of the path from the id on. */
static void dispatch(struct call *call, const struct route *route, const char *id)
{
    const struct sim_store *store = call->simulator->store;
    bool of_tags = strncmp(route->pattern, "/tags", strlen("/tags")) == 0;
    char *digits = id ? xstrndup(id, strcspn(id, "/")) : NULL;
    uint64_t number;
    call->nodes = of_tags ? &store->tags : &store->access_points;
    if (device_id_parse(digits, &number))
        call->node = sim_nodes_find(call->nodes, number);
    if (id && !call->node)
        http_problem(call->request, 404, "There is no %s %s.", of_tags ? "tag" : "access point", digits);
    else
        route->answer(call);
    free(digits);
}

void routes_answer(void *simulator, struct http_request *request)
{
    struct call call = {.simulator = simulator, .request = request};
    bool path_is_known = false;
    if (shelf_page_answer(request))
        return;
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
        const char *id;
        if (!matches(route->pattern, request->path, &id))
            continue;
        if (strcmp(route->method, request->method) == 0) {
            dispatch(&call, route, id);
            return;
        }
        path_is_known = true;
    }
    if (path_is_known)
        http_problem(request, 405, "%s does not take %s.", request->path, request->method);
    else
        http_problem(request, 404, "There is nothing at %s.", request->path);
}
