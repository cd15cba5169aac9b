/* The part of product_apply() that changes prices, under the same contract. Only change.c calls it. */
#pragma once

#include "server/catalog/change.h"

/* Sets *scheduled_for to the start of the price that it scheduled, or to 0. */
bool price_change_apply(struct product *product, const struct product_change *change,
                        const struct change_context *context, int64_t *scheduled_for, struct error *error);
