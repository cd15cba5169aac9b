#include "server/render/template/pattern.h"

#include <string.h>

#define SEPARATOR " · "

struct pattern_token {
    enum {
        TOKEN_END,
        TOKEN_SEPARATOR,
        TOKEN_TEXT,
        TOKEN_FIELD,
        TOKEN_STRAY_BRACE,
    } kind;
    const char *start;
    size_t size;
};

static struct pattern_token next_token(const char **cursor)
{
    const char *at = *cursor;
    if (*at == '\0')
        return (struct pattern_token){.kind = TOKEN_END};
    if (strncmp(at, SEPARATOR, strlen(SEPARATOR)) == 0) {
        *cursor += strlen(SEPARATOR);
        return (struct pattern_token){.kind = TOKEN_SEPARATOR};
    }
    if (*at != '{' && *at != '}') {
        *cursor += 1 + strcspn(at + 1, "{} ");
        return (struct pattern_token){TOKEN_TEXT, at, *cursor - at};
    }
    if (at[1] == at[0]) {
        *cursor += 2;
        return (struct pattern_token){TOKEN_TEXT, at, 1};
    }
    size_t size = strcspn(at + 1, "{}");
    if (*at == '}' || at[1 + size] != '}')
        return (struct pattern_token){.kind = TOKEN_STRAY_BRACE};
    *cursor += size + 2;
    return (struct pattern_token){TOKEN_FIELD, at + 1, size};
}

bool pattern_check(const char *pattern, struct error *error)
{
    int parts = 1;
    for (struct pattern_token token; (token = next_token(&pattern)).kind != TOKEN_END;) {
        if (token.kind == TOKEN_STRAY_BRACE)
            return FAIL(error, ERROR_INVALID, "a brace has no partner; write {{ or }} to draw one");
        if (token.kind == TOKEN_FIELD && !binding_knows(token.start, token.size))
            return FAIL(error, ERROR_INVALID, "there is no field {%.*s}", (int)token.size, token.start);
        if (token.kind == TOKEN_SEPARATOR && ++parts > PATTERN_MAX_PARTS)
            return FAIL(error, ERROR_INVALID, "at most %d parts may be divided by \"" SEPARATOR "\"",
                        PATTERN_MAX_PARTS);
    }
    return true;
}

bool pattern_names_field(const char *pattern, const char *field)
{
    for (struct pattern_token token; (token = next_token(&pattern)).kind != TOKEN_END;)
        if (token.kind == TOKEN_FIELD && token.size == strlen(field) &&
            memcmp(token.start, field, token.size) == 0)
            return true;
    return false;
}

/* Returns whether another part follows. */
static bool fill_part(struct binding *binding, const char **cursor, struct text *text,
                      struct filled_text *filled)
{
    int start = text->length;
    bool complete = true, had_overflowed = text->overflowed;
    unsigned traits = 0;
    if (start > 0)
        text_add(text, u"\u00A0· ", 3); /* No line may start with the dot. */
    struct pattern_token token;
    while ((token = next_token(cursor)).kind == TOKEN_TEXT || token.kind == TOKEN_FIELD) {
        if (token.kind == TOKEN_TEXT)
            text_add_utf8(text, token.start, token.size);
        else if (!binding_add(binding, token.start, token.size, text, &traits))
            complete = false;
    }
    if (complete) {
        while (text->length > 0 && text->units[text->length - 1] == ' ')
            text->length--;
        filled->traits |= traits;
        filled->part_ends[filled->part_count++] = text->length;
    } else {
        text->length = start;
        text->overflowed = had_overflowed;
    }
    return token.kind == TOKEN_SEPARATOR;
}

struct filled_text pattern_fill(struct binding *binding, const char *pattern, struct text *text)
{
    struct filled_text filled = {0};
    text_clear(text);
    for (bool more = true; more;)
        more = fill_part(binding, &pattern, text, &filled);
    return filled;
}
