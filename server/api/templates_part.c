#include "server/api/gateway.h"
#include "server/storage/templates.h"

static bool prune(struct db *db, int64_t cutoff)
{
    storage_templates_prune(db, cutoff);
    return false;
}

const struct gateway_part templates_part = {.order = ORDER_TEMPLATES, .prune = prune};
