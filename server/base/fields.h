/* Readers for the fields of a JSON object from outside. Each fails with ERROR_INVALID and names the field
 * in the error. An optional field that is absent leaves *value alone. Texts and JSON
 * values given back belong to the object. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>
#include <stdint.h>

enum {
    BATCH_MAX_ENTRIES = 100000
};

enum field_need {
    FIELD_OPTIONAL,
    FIELD_REQUIRED, /* A text must also not be empty. */
    FIELD_NULLABLE, /* Optional, and null sets *value to NULL, 0 or false. */
};

/* Checks that `object` is an object with no field outside `names`, which ends with NULL. */
bool fields_known(const json_t *object, const char *const names[], struct error *error);
#define FIELD_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Checks that `array` is an array of at most BATCH_MAX_ENTRIES. */
bool fields_batch(const json_t *array, struct error *error);

bool field_text(const json_t *object, const char *name, enum field_need need, size_t max_bytes,
                const char **value, struct error *error);
bool field_int(const json_t *object, const char *name, enum field_need need, int64_t min, int64_t max,
               int64_t *value, struct error *error);
bool field_bool(const json_t *object, const char *name, enum field_need need, bool *value,
                struct error *error);
bool field_instant(const json_t *object, const char *name, enum field_need need, int64_t *value,
                   struct error *error);

/* Exactly `size` bytes, written in hex. The message never repeats the value, which may be a key. */
bool field_hex(const json_t *object, const char *name, enum field_need need, void *value, size_t size,
               struct error *error);

/* One of `choices`, which ends with NULL; *value becomes its index. */
bool field_choice(const json_t *object, const char *name, enum field_need need, const char *const choices[],
                  int *value, struct error *error);

/* `type` is JSON_ARRAY or JSON_OBJECT. */
bool field_json(const json_t *object, const char *name, enum field_need need, json_type type, json_t **value,
                struct error *error);
