/* What the routes under /tags and /updates share. Views are copied into the caller's memory. */
#pragma once

#include "server/api/api.h"
#include "server/delivery/views.h"

/* For the loop: the tag in the path, with every committed change applied. Answers 404 and returns false
 * when there is none. */
bool tag_of_request(struct api_request *request, struct tag_view *view);

/* Fails with ERROR_NOT_FOUND, naming the tag in the path. */
bool tag_fail_unknown(struct api_request *request, struct error *error);

/* For a job: fails with ERROR_NOT_FOUND unless the tag in the path is enrolled. */
bool tag_id_of_request(struct api_request *request, struct db *db, uint64_t *id, struct error *error);

/* For a job: a new object, or NULL when the tag has just been deleted. */
json_t *tag_json(struct db *db, const struct tag_view *view);

/* Sets "state", "reason" and "detail". */
void tag_json_set_state(json_t *object, struct tag_state state);
