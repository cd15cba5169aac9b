#include "server/render/template/conditions.h"

#include "proto/bitmap.h"
#include "server/base/fields.h"

#include <string.h>

static const char *const test_names[TEST_FIELD] = {"offer", "loose", "markdown", "conditional_price",
                                                   "red",   "yellow"};

static bool read_condition(const char *name, struct condition *condition, struct error *error)
{
    if (!name)
        return FAIL_FIELD(error, ERROR_INVALID, "when", "each condition must be a string");
    condition->negated = name[0] == '!';
    condition->field = name + condition->negated;
    while (condition->test < TEST_FIELD && strcmp(test_names[condition->test], condition->field) != 0)
        condition->test++;
    if (condition->test == TEST_FIELD && !binding_knows(condition->field, strlen(condition->field)))
        return FAIL_FIELD(error, ERROR_INVALID, "when",
                          "\"%s\" is not offer, loose, markdown, conditional_price, red, yellow or a field",
                          condition->field);
    return true;
}

bool conditions_parse(const json_t *json, struct conditions *conditions, struct error *error)
{
    json_t *when = NULL;
    if (!field_json(json, "when", FIELD_OPTIONAL, JSON_ARRAY, &when, error))
        return false;
    if (json_array_size(when) > MAX_CONDITIONS)
        return FAIL_FIELD(error, ERROR_INVALID, "when", "at most %d conditions", MAX_CONDITIONS);
    conditions->count = json_array_size(when);
    for (size_t i = 0; i < conditions->count; i++)
        if (!read_condition(json_string_value(json_array_get(when, i)), &conditions->of[i], error))
            return false;
    return true;
}

static bool passes_test(const struct condition *condition, struct binding *binding, const struct panel *panel)
{
    const struct label_content *content = binding->content;
    bool priced = content->kind == LABEL_PRODUCT;
    switch (condition->test) {
    case TEST_OFFER:
        return priced && content->on_offer;
    case TEST_LOOSE:
        return content->loose.unit != NULL;
    case TEST_MARKDOWN:
        return priced && content->is_markdown;
    case TEST_CONDITIONAL_PRICE:
        return priced && (content->has_card_price || content->multi_buy.quantity);
    case TEST_RED:
        return panel->inks > INK_RED;
    case TEST_YELLOW:
        return panel->inks > INK_YELLOW;
    default:
        return binding_has_value(binding, condition->field);
    }
}

bool conditions_hold(const struct conditions *conditions, struct binding *binding, const struct panel *panel)
{
    for (size_t i = 0; i < conditions->count; i++)
        if (passes_test(&conditions->of[i], binding, panel) == conditions->of[i].negated)
            return false;
    return true;
}

bool conditions_require(const struct conditions *conditions, const char *name)
{
    for (size_t i = 0; i < conditions->count; i++)
        if (strcmp(conditions->of[i].field, name) == 0 && !conditions->of[i].negated)
            return true;
    return false;
}

bool conditions_equal(const struct conditions *a, const struct conditions *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (a->of[i].negated != b->of[i].negated || strcmp(a->of[i].field, b->of[i].field) != 0)
            return false;
    return true;
}
