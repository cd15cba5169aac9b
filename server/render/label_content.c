#include "server/render/label_content.h"

#include <string.h>

bool label_text_is_blank(const char *text)
{
    return !text || text[strspn(text, " \t\r\n")] == '\0';
}

const char *label_offer_condition(const struct label_content *content)
{
    for (size_t i = 0; i < content->field_count && !content->is_markdown; i++)
        if (strcmp(content->fields[i].name, CONDITION_FIELD) == 0 &&
            !label_text_is_blank(content->fields[i].value))
            return content->fields[i].value;
    return NULL;
}

void label_end_offer(struct label_content *content)
{
    content->on_offer = content->is_markdown = false;
    content->prior_price = content->regular_price = content->offer_ends_ms = 0;
    content->percent_off = 0;
    content->regular_unit_price = (struct label_unit_price){0};
}
