/* The input is a command line, a word to a line. */
#include <stdlib.h>
#include <string.h>

#include "sim/app/options.h"

#define MAX_WORDS 200

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size), *rest = text, *words[MAX_WORDS + 1] = {"inkrail-sim"};
    int count = 1;
    while (rest && count < MAX_WORDS)
        words[count++] = strsep(&rest, "\n");
    struct options options;
    struct error error;
    bool runs = options_parse(&options, count, words, &error) && !options.help && !options.version;
    size_t tags = 0;
    for (size_t i = 0; i < options.group_count; i++)
        tags += options.groups[i].count;
    if (runs && (tags > MAX_TAGS || options.access_points > MAX_ACCESS_POINTS))
        abort();
    free(text);
    return 0;
}
