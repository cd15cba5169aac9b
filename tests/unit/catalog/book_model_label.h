/* What the model of book_model.h expects on a label, found by searching through all of its steps. */
#pragma once

#include "tests/unit/catalog/book_model.h"

struct low_rules {
    bool card_prices_count;
    bool is_progressive;
};

/* The index of the last step up to and including `day`. */
int model_step_on(const struct model *model, int day);

/* The 30-day low at a step, or NONE. */
int model_low(const struct model *model, int step, const struct low_rules *rules);

/* The day of the first later step with other prices or other ends; 0 if there is none. */
int model_next_change(const struct model *model, int step);
