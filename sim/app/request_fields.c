#include "sim/app/request_fields.h"

#include <math.h>
#include <string.h>

static bool read_field(struct http_request *request, struct field *field, const json_t *value)
{
    field->given = true;
    if (field->kind == FIELD_BOOLEAN) {
        field->value = json_is_true(value);
        return json_is_boolean(value) || http_problem(request, 422, "%s must be true or false.", field->name);
    }
    bool whole = field->kind == FIELD_INTEGER;
    field->value = json_number_value(value);
    if (json_is_number(value) && field->value >= field->min && field->value <= field->max &&
        (!whole || field->value == floor(field->value)))
        return true;
    return http_problem(request, 422, "%s must be a %snumber from %.0f to %.0f.", field->name,
                        whole ? "whole " : "", field->min, field->max);
}

static bool read_object(struct http_request *request, json_t *object, struct field *fields, size_t count)
{
    if (!json_is_object(object))
        return http_problem(request, 422, "The body must be a JSON object.");
    for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member)) {
        const char *name = json_object_iter_key(member);
        size_t i = 0;
        while (i < count && strcmp(fields[i].name, name) != 0)
            i++;
        if (i == count)
            return http_problem(request, 422, "%s is not a field that can be set here.", name);
        if (!read_field(request, &fields[i], json_object_iter_value(member)))
            return false;
    }
    return true;
}

bool request_fields_read(struct http_request *request, struct field *fields, size_t count)
{
    json_error_t error;
    if (request->body_length == 0)
        return true;
    json_t *body = json_loadb(request->body, request->body_length, JSON_DECODE_ANY, &error);
    if (!body)
        return http_problem(request, 400, "The body is not JSON: %s.", error.text);
    bool valid = read_object(request, body, fields, count);
    json_decref(body);
    return valid;
}
