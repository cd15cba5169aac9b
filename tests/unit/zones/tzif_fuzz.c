/* Whatever a zone file holds, an offset from it is within the stated bound. */
#include "server/zones/tzif.h"

int LLVMFuzzerTestOneInput(const char *data, size_t size);

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
    /* The years 1, 1969, 1970, 2026 in winter and summer, 2038 and 9999. */
    static const int64_t times[] = {-62135596800, -1, 0, 1767225600, 1782864000, 2147483648, 253402300799};
    struct tzif *zone = tzif_parse(data, size, NULL);
    for (size_t i = 0; zone && i < COUNT_OF(times); i++)
        if (abs(tzif_offset(zone, times[i])) >= TZIF_MAX_OFFSET)
            abort();
    free(zone);
    return 0;
}
