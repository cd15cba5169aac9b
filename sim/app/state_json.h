/* The simulator's state as the JSON objects that its API returns. The caller owns each result. */
#pragma once

#include <jansson.h>

#include "sim/app/simulator.h"

json_t *tag_json(const struct simulator *simulator, const struct sim_node *tag);
json_t *access_point_json(const struct simulator *simulator, const struct sim_node *access_point);
json_t *air_json(const struct simulator *simulator);
json_t *stats_json(const struct simulator *simulator);
