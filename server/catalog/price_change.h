/* The part of product_apply() that changes prices, under the same contract: what each kind of request means
 * for the book. Only change.c calls it. */
#pragma once

#include "server/catalog/change.h"

/* The effect's statement has been begun. */
bool price_change_apply(const struct product *product, const struct product_change *change,
                        const struct change_context *context, struct change_effect *effect,
                        struct error *error);
