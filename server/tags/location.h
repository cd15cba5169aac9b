/* A tag's location: free text such as "Aisle 4, bay 2". Letter case and accents do not count in a comparison.
 * For any thread. */
#pragma once

#include <stdbool.h>

enum {
    MAX_LOCATION_BYTES = 200
};

/* Whether `location` is `place` or begins with its words. "Aisle 4, bay 2" is within "aisle 4", and "Aisle
 * 40" is not. The empty place holds the locations that are NULL. */
bool location_is_within(const char *location, const char *place);

/* `needle` has been through fold_text(). False for NULL. */
bool location_holds(const char *location, const char *needle);
