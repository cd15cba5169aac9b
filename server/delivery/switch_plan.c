#include "server/delivery/switch_plan.h"

bool switch_plan_is_outdated(const struct switch_plan *plan, const struct air_status *status, int64_t now)
{
    return (plan->review_time != 0 && now >= plan->review_time) ||
           (plan->places != 0 && plan->places != air_staging_places(status));
}

int64_t switch_plan_offer_end(const struct switch_plan *plan, unsigned count)
{
    return count == 0 ? plan->offer_end_time : plan->switches[count - 1].offer_end_time;
}

/* From when a tag that got no further would show an offer that is over. */
static int64_t expiry_after(const struct switch_plan *plan, unsigned count)
{
    return switch_plan_offer_end(plan, count) ? switch_plan_offer_end(plan, count) : INT64_MAX;
}

void switch_plan_limit(struct switch_plan *plan, unsigned room)
{
    unsigned best = 0;
    for (unsigned count = 1; count <= plan->count && count <= room; count++)
        if (best == 0 || expiry_after(plan, count) >= expiry_after(plan, best))
            best = count;
    plan->count = best;
}

bool switch_plan_may_stop_after(const struct switch_plan *plan, unsigned count)
{
    return count == plan->count || switch_plan_offer_end(plan, count) == 0;
}
