/* Patterns: an element's `text`, with {fields} in it, in parts divided by " · ". Only the pattern is scanned
 * for braces and dividers, never a field's value. Nothing is allocated. */
#pragma once

#include "server/base/error.h"
#include "server/render/template/binding.h"

enum {
    PATTERN_MAX_PARTS = 8
};

struct filled_text {
    unsigned traits; /* Of the fields that went into it. */
    int part_ends[PATTERN_MAX_PARTS];
    int part_count;
};

bool pattern_check(const char *pattern, struct error *error);

bool pattern_names_field(const char *pattern, const char *field);

/* Replaces `text` with the pattern, its fields filled in. The pattern must have passed pattern_check(). A
 * part in which a field is empty is left out. */
struct filled_text pattern_fill(struct binding *binding, const char *pattern, struct text *text);
