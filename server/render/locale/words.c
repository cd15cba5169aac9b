#include "server/render/locale/words.h"

#include "server/base/alloc.h"
#include "server/render/builtin.h"

#include <stdio.h>
#include <string.h>

static const char *const keys[WORD_COUNT] = {
    "offer",    "until",    "deposit", "was",       "low",     "item",     "loose",  "regular",
    "no_price", "unlinked", "card",    "multi_buy", "pay_for", "markdown", "anchor", "sold_out"};

void words_load(struct words *words, const char *language, const char *script)
{
    json_t *languages = builtin_document("words");
    char with_script[32];
    snprintf(with_script, sizeof with_script, "%s_%s", language, script);
    const char *candidates[] = {with_script, strcmp(language, "no") == 0 ? "nb" : language, "en"};

    const json_t *found = NULL;
    for (size_t i = 0; i < COUNT_OF(candidates) && !found; i++)
        found = json_object_get(languages, candidates[i]);
    for (int word = 0; word < WORD_COUNT; word++)
        words->of[word] = xstrdup(json_string_value(json_object_get(found, keys[word])));
    json_decref(languages);
}

void words_free(struct words *words)
{
    for (int word = 0; word < WORD_COUNT; word++)
        free(words->of[word]);
}
