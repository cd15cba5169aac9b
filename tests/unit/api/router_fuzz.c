/* The input is a request line, METHOD TARGET, for the real route table. */
#include "server/api/router.h"
#include "server/api/routes/routes.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const char *data, size_t size);

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
    char *line = xstrndup(data, size), *target = line;
    const char *method = strsep(&target, " ");
    struct route_match match;
    if (route_match(api_route_tables, method, target ? target : "", &match, NULL) && match.route) {
        size_t parameters = 0;
        for (const char *c = match.route->path; *c; c++)
            parameters += *c == '{';
        if (json_object_size(match.params) != parameters || !strstr(match.allowed, match.route->method))
            abort();
    }
    route_match_free(&match);
    free(line);
    return 0;
}
