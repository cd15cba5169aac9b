/* Templates need nothing running. Only the versions of deleted templates expire. */
#include "server/gateway/gateway.h"
#include "server/storage/templates.h"

static bool prune(struct db *db, int64_t cutoff)
{
    storage_templates_prune(db, cutoff);
    return false;
}

const struct service templates_service = {
    .name = "templates",
    .prune = prune,
};
