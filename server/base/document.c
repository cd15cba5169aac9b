#include "server/base/document.h"

#include <string.h>

/* A parsed value can take a hundred times the memory of its text, so the values are counted before
 * parsing. Commas stand in for values; wrong syntax is left for the parser to report. */
static bool check_limits(const char *text, size_t size, struct error *error)
{
    size_t depth = 0, containers = 0, commas = 0;
    bool in_string = false;
    for (size_t i = 0; i < size; i++) {
        char c = text[i];
        if (in_string) {
            i += c == '\\';
            in_string = c != '"';
        } else if (c == '"') {
            in_string = true;
        } else if (c == '[' || c == '{') {
            if (++depth > DOCUMENT_MAX_DEPTH)
                return FAIL(error, ERROR_MALFORMED, "the JSON is nested deeper than the limit of %d levels",
                            DOCUMENT_MAX_DEPTH);
            if (++containers > DOCUMENT_MAX_CONTAINERS)
                return FAIL(error, ERROR_TOO_LARGE,
                            "the JSON has more than the limit of %d arrays and objects",
                            DOCUMENT_MAX_CONTAINERS);
        } else if (c == ']' || c == '}') {
            depth -= depth > 0;
        } else if (c == ',' && ++commas >= DOCUMENT_MAX_VALUES) {
            return FAIL(error, ERROR_TOO_LARGE, "the JSON has more than the limit of %d values",
                        DOCUMENT_MAX_VALUES);
        }
    }
    return true;
}

json_t *document_parse(const char *text, size_t size, struct error *error)
{
    /* Windows tools put a byte order mark before UTF-8. */
    if (size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0) {
        text += 3;
        size -= 3;
    }
    if (size == 0) {
        error_set(error, ERROR_MALFORMED, "expected JSON, but found nothing");
        return NULL;
    }
    if (!check_limits(text, size, error))
        return NULL;
    json_error_t why;
    json_t *document = json_loadb(text, size, JSON_REJECT_DUPLICATES, &why);
    if (!document)
        error_set(error, ERROR_MALFORMED, "invalid JSON at line %d, column %d: %s", why.line, why.column,
                  json_error_code(&why) == json_error_null_character ? "a string holds \\u0000" : why.text);
    return document;
}
