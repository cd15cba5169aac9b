#include "server/chain/publish_promotion.h"

#include "server/base/instant.h"
#include "server/catalog/local_time.h"
#include "server/chain/subjects.h"

/* What is no date stays, so that the catalog names the fault. */
static void fix_date(json_t *body, const char *name, enum period_edge edge, const char *time_zone)
{
    const char *text = json_string_value(json_object_get(body, name));
    int64_t instant;
    if (time_zone && text && local_time_parse(text, edge, time_zone, &instant))
        json_object_set_new(body, name, instant_json(instant));
}

static bool try_on_copy(struct publisher *publisher, const char *topic, const json_t *body,
                        struct trial *trial, struct error *error)
{
    if (!publisher_read(publisher, error))
        return false;
    if (!published_try_now(&publisher->published, topic, body, trial))
        return FAIL(error, ERROR_INTERNAL, "the cache was damaged and has been discarded; try again");
    if (trial->refusal.kind != ERROR_NONE)
        *error = trial->refusal;
    return trial->refusal.kind == ERROR_NONE;
}

bool publish_promotion(struct publisher *publisher, const char *key, json_t *body, const char *time_zone,
                       struct trial *trial, struct error *error)
{
    fix_date(body, "starts_at", PERIOD_START, time_zone);
    fix_date(body, "ends_at", PERIOD_END, time_zone);
    char *topic = xasprintf(PROMOTION_TOPIC "%s", key);
    bool published =
        try_on_copy(publisher, topic, body, trial, error) && publisher_send(publisher, topic, body, error);
    if (published)
        publisher_finish(publisher);
    free(topic);
    return published;
}
