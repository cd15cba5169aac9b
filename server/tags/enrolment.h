/* Enrolling and linking tags, one JSON entry at a time, inside a write job that has opened an update
 * (see server/storage/updates.h). An entry that is refused has changed nothing; its error names the field. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

struct enrolment {
    int64_t update;
    int64_t now;
    /* Each entry that is taken adds to one of these. */
    size_t created;
    size_t updated;
    size_t unchanged;
};

/* An entry of POST /tags: "id", "panel" and "key", and any field that enrolment_change() takes. */
bool enrolment_add(struct db *db, struct enrolment *enrolment, const json_t *entry, struct error *error);

/* An entry of PATCH /tags: "id", and any of "sku", "template", "location", "rotation", "storage",
 * "partial_refresh" and "battery_mah". Read-only fields of a tag are ignored, so that what was read can be
 * sent back. */
bool enrolment_change(struct db *db, struct enrolment *enrolment, const json_t *entry, struct error *error);

/* Gives tag `successor` the product, template, location and rotation of tag `id`, and unlinks that. */
bool enrolment_replace(struct db *db, struct enrolment *enrolment, uint64_t id, uint64_t successor,
                       struct error *error);
