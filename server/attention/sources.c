#include "server/attention/sources.h"

const struct attention_source *const attention_sources[] = {
    &access_point_source, &backup_source,  &chain_source, &channel_source, &clock_source, &disk_source,
    &import_source,       &rollout_source, &tag_source,   &webhook_source, NULL,
};
