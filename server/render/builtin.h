/* The JSON documents of server/render/builtin/, which are compiled into the binary. Safe on any thread. */
#pragma once

#include <jansson.h>

/* A new reference to the document in NAME.json, such as "templates/default"; NULL when there is none. */
json_t *builtin_document(const char *name);
