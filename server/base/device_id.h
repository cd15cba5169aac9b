/* The id of a tag or an access point: 64 bits, written as 16 hex digits. Safe on any thread. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>
#include <stdint.h>

struct device_id_text {
    char digits[17]; /* 16 and a NUL. */
};

/* In lower case. Use it as device_id_format(id).digits, which lasts until the end of the statement. */
struct device_id_text device_id_format(uint64_t id);

/* A new JSON string. */
json_t *device_id_json(uint64_t id);

/* Accepts upper and lower case. False for NULL. */
bool device_id_parse(const char *text, uint64_t *id);

/* Reads a required field, in the manner of fields.h. */
bool field_device_id(const json_t *object, const char *name, uint64_t *id, struct error *error);
