/* Reads a request's JSON object against a list of the fields that it may have. The caller owns the list.
 * server/base/fields.h is not used here: it reads no fractions, and words its errors differently. */
#pragma once

#include "sim/app/http.h"

enum field_kind {
    FIELD_BOOLEAN,
    FIELD_INTEGER,
    FIELD_NUMBER,
};

struct field {
    const char *name;
    enum field_kind kind;
    double min, max;
    double value; /* Replaced if the body gives one; a boolean is 0 or 1. */
    bool given;
};

/* An empty body is an empty object. On a bad body it sends the error response and returns false. */
bool request_fields_read(struct http_request *request, struct field *fields, size_t count);
