#include "server/base/fields.h"

#include "server/base/buffer.h"
#include "server/base/hex.h"
#include "server/base/instant.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static int index_of(const char *const names[], const char *name)
{
    for (int i = 0; name && names[i]; i++) {
        if (strcmp(names[i], name) == 0)
            return i;
    }
    return -1;
}

static bool fail_listing(const char *name, const char *cause, const char *const names[], struct error *error)
{
    struct buffer list = {0};
    for (size_t i = 0; names[i]; i++)
        buffer_printf(&list, "%s %s", i ? "," : "", names[i]);
    char field[ERROR_FIELD_SIZE]; /* Cut, since an unknown name may be long enough to crowd out the list. */
    snprintf(field, sizeof field, "%s", name);
    error_set_field(error, ERROR_INVALID, field, "%s%s", cause, list.data ? list.data : " none");
    buffer_free(&list);
    return false;
}

bool fields_known(const json_t *object, const char *const names[], struct error *error)
{
    if (!json_is_object(object))
        return FAIL(error, ERROR_INVALID, "expected a JSON object");
    for (void *at = json_object_iter((json_t *)object); at;
         at = json_object_iter_next((json_t *)object, at)) {
        const char *name = json_object_iter_key(at);
        if (index_of(names, name) < 0)
            return fail_listing(name, "unknown field; the fields are", names, error);
    }
    return true;
}

bool fields_batch(const json_t *array, struct error *error)
{
    if (!json_is_array(array))
        return FAIL(error, ERROR_INVALID, "expected a JSON array");
    if (json_array_size(array) > BATCH_MAX_ENTRIES)
        return FAIL(error, ERROR_TOO_LARGE, "the array has %zu entries; the limit is %d",
                    json_array_size(array), BATCH_MAX_ENTRIES);
    return true;
}

/* Sets *field to NULL when there is nothing to read, having zeroed `value` for an allowed null. */
static bool find(const json_t *object, const char *name, enum field_need need, json_t **field, void *value,
                 size_t value_size, struct error *error)
{
    *field = json_object_get(object, name);
    if (need == FIELD_REQUIRED && (!*field || json_is_null(*field)))
        return FAIL_FIELD(error, ERROR_INVALID, name, "is required");
    if (need == FIELD_NULLABLE && json_is_null(*field)) {
        memset(value, 0, value_size);
        *field = NULL;
    }
    return true;
}

bool field_text(const json_t *object, const char *name, enum field_need need, size_t max_bytes,
                const char **value, struct error *error)
{
    json_t *field;
    if (!find(object, name, need, &field, value, sizeof *value, error))
        return false;
    if (!field)
        return true;
    if (!json_is_string(field))
        return FAIL_FIELD(error, ERROR_INVALID, name, "must be a string");
    if (need == FIELD_REQUIRED && json_string_length(field) == 0)
        return FAIL_FIELD(error, ERROR_INVALID, name, "must not be empty");
    if (json_string_length(field) > max_bytes)
        return FAIL_FIELD(error, ERROR_INVALID, name, "is longer than %zu bytes", max_bytes);
    *value = json_string_value(field);
    return true;
}

bool field_int(const json_t *object, const char *name, enum field_need need, int64_t min, int64_t max,
               int64_t *value, struct error *error)
{
    json_t *field;
    if (!find(object, name, need, &field, value, sizeof *value, error))
        return false;
    if (!field)
        return true;
    if (!json_is_integer(field) || json_integer_value(field) < min || json_integer_value(field) > max)
        return FAIL_FIELD(error, ERROR_INVALID, name, "must be a whole number from %" PRId64 " to %" PRId64,
                          min, max);
    *value = json_integer_value(field);
    return true;
}

bool field_bool(const json_t *object, const char *name, enum field_need need, bool *value,
                struct error *error)
{
    json_t *field;
    if (!find(object, name, need, &field, value, sizeof *value, error))
        return false;
    if (!field)
        return true;
    if (!json_is_boolean(field))
        return FAIL_FIELD(error, ERROR_INVALID, name, "must be true or false");
    *value = json_is_true(field);
    return true;
}

bool field_instant(const json_t *object, const char *name, enum field_need need, int64_t *value,
                   struct error *error)
{
    json_t *field;
    if (!find(object, name, need, &field, value, sizeof *value, error))
        return false;
    if (field && !(json_is_string(field) && instant_parse(json_string_value(field), value)))
        return FAIL_FIELD(error, ERROR_INVALID, name,
                          "must be an RFC 3339 instant, like 2026-03-01T08:00:00+01:00");
    return true;
}

bool field_hex(const json_t *object, const char *name, enum field_need need, void *value, size_t size,
               struct error *error)
{
    json_t *field;
    if (!find(object, name, need, &field, value, size, error))
        return false;
    if (field && !(json_is_string(field) && hex_decode(value, size, json_string_value(field))))
        return FAIL_FIELD(error, ERROR_INVALID, name, "must be %zu hex digits", 2 * size);
    return true;
}

bool field_choice(const json_t *object, const char *name, enum field_need need, const char *const choices[],
                  int *value, struct error *error)
{
    json_t *field;
    if (!find(object, name, need, &field, value, sizeof *value, error))
        return false;
    if (!field)
        return true;
    int index = index_of(choices, json_string_value(field));
    if (index < 0)
        return fail_listing(name, "must be one of", choices, error);
    *value = index;
    return true;
}

bool field_json(const json_t *object, const char *name, enum field_need need, json_type type, json_t **value,
                struct error *error)
{
    json_t *field;
    if (!find(object, name, need, &field, value, sizeof(json_t *), error))
        return false;
    if (!field)
        return true;
    if (json_typeof(field) != type)
        return FAIL_FIELD(error, ERROR_INVALID, name, "must be an %s",
                          type == JSON_ARRAY ? "array" : "object");
    *value = field;
    return true;
}
