/* The `when` of an element or a layout. Parsed conditions point into their JSON, and never change. */
#pragma once

#include "proto/panel.h"
#include "server/base/error.h"
#include "server/render/template/binding.h"

#include <jansson.h>

enum {
    MAX_CONDITIONS = 8
};

enum condition_test {
    TEST_OFFER,
    TEST_LOOSE,
    TEST_MARKDOWN,
    TEST_CONDITIONAL_PRICE,
    TEST_RED,
    TEST_YELLOW,
    TEST_FIELD,
};

struct condition {
    enum condition_test test;
    const char *field;
    bool negated;
};

struct conditions {
    struct condition of[MAX_CONDITIONS];
    size_t count;
};

/* Fills zeroed conditions from the member "when" of `json`, if it has one. */
bool conditions_parse(const json_t *json, struct conditions *conditions, struct error *error);

/* Whether all of them hold, which they do when there are none. */
bool conditions_hold(const struct conditions *conditions, struct binding *binding, const struct panel *panel);

/* Whether one of them has this name, and is not negated. */
bool conditions_require(const struct conditions *conditions, const char *name);

/* Whether they are the same conditions in the same order. */
bool conditions_equal(const struct conditions *a, const struct conditions *b);
