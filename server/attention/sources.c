#include "server/attention/sources.h"

const struct attention_source *const attention_sources[] = {
    &access_point_source, &chain_source, &clock_source, &import_source, &tag_source, NULL,
};
