/* GET /overview: the counts of tags by state, and the recent deliveries, for the dashboard's first page. */
#include "server/api/api.h"
#include "server/base/clock.h"
#include "server/delivery/views.h"
#include "server/storage/update_progress.h"

#define SERIES_HOURS 24 /* The dashboard's chart shows one day. */

/* What delivery knows in memory. It is collected on the loop, and a read job adds the history. */
static json_t **live_counts(struct api_request *request)
{
    return api_state(request, sizeof(json_t *));
}

static void free_live_counts(void *pointer)
{
    json_decref(*(json_t **)pointer);
}

static json_t *add_history(struct api_request *request, struct db *db, struct error *error)
{
    json_t *overview = json_incref(*live_counts(request));
    (void)error;
    json_object_set_new(overview, "updates_running",
                        json_integer(storage_update_count(db, UPDATES_RUNNING, NULL)));
    json_object_set_new(overview, "series", storage_delivery_series(db, SERIES_HOURS, clock_now()));
    return overview;
}

static void get_overview(struct api_request *request)
{
    *live_counts(request) = delivery_overview(api_context(request)->delivery);
    api_defer(request, free_live_counts, live_counts(request));
    api_read(request, add_history);
}

const struct api_route overview_routes[] = {
    {"GET", "/overview", ROLE_VIEWER, .handle = get_overview},
    {0},
};
