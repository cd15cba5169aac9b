/* Parses JSON from outside, within limits that bound the memory it can take. Safe on any thread. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>

enum {
    DOCUMENT_MAX_DEPTH = 32,          /* Well beyond a template, the deepest input. */
    DOCUMENT_MAX_CONTAINERS = 400000, /* Arrays and objects: four for each entry of the largest batch. */
    DOCUMENT_MAX_VALUES = 3000000,    /* Thirty for each. */
};

/* Returns a new array or object, which the caller releases. A key given twice in one object is refused. */
json_t *document_parse(const char *text, size_t size, struct error *error);
