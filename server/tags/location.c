#include "server/tags/location.h"

#include "server/catalog/fold.h"

#include <ctype.h>
#include <string.h>

enum {
    FOLDED_SIZE = 4 * MAX_LOCATION_BYTES /* Folding can make a text longer. */
};

bool location_is_within(const char *location, const char *place)
{
    char whole[FOLDED_SIZE];
    char start[FOLDED_SIZE];
    if (!location || !*place)
        return !location && !*place;
    fold_text(location, whole, sizeof whole);
    size_t length = fold_text(place, start, sizeof start);
    return length > 0 && strncmp(whole, start, length) == 0 &&
           !(isalnum((unsigned char)whole[length - 1]) && isalnum((unsigned char)whole[length]));
}

bool location_holds(const char *location, const char *needle)
{
    char folded[FOLDED_SIZE];
    return location && fold_text(location, folded, sizeof folded) > 0 && strstr(folded, needle);
}
