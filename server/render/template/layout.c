#include "server/render/template/layout.h"

#include "server/render/template/pattern.h"

#include "server/render/text/paragraph.h"

#include <math.h>

size_t layout_choose(const struct label_template *template, struct binding *binding,
                     const struct panel *panel, int width, int height)
{
    size_t best = 0, most_conditions = 0;
    double least = INFINITY;
    for (size_t i = 0; i < template->layout_count; i++) {
        const struct conditions *when = &template->layouts[i].when;
        if (when->count < most_conditions || !conditions_hold(when, binding, panel))
            continue;
        double across = log((double)width / template->layouts[i].width);
        double down = log((double)height / template->layouts[i].height);
        /* A wrong shape harms a layout more than a wrong size, so it counts three times as much. */
        double distance = 3 * fabs(across - down) + fabs(across);
        if (distance < least || when->count > most_conditions) {
            most_conditions = when->count;
            least = distance;
            best = i;
        }
    }
    return best;
}

bool layout_exists_for_conditional_prices(const struct label_template *template)
{
    for (size_t i = 0; i < template->layout_count; i++)
        if (conditions_require(&template->layouts[i].when, "conditional_price"))
            return true;
    return false;
}

bool layout_uses_field(const struct layout *layout, const char *field)
{
    for (size_t i = 0; i < layout->element_count; i++) {
        const struct element *element = &layout->elements[i];
        if (conditions_require(&element->when, field) ||
            (element->text && pattern_names_field(element->text, field)))
            return true;
    }
    return conditions_require(&layout->when, field);
}

static int scaled(int length, double factor, int least)
{
    return length ? max_int(least, (int)lround(length * factor)) : 0;
}

struct element layout_scale(const struct layout *layout, const struct element *element, int width, int height)
{
    struct element result = *element;
    double across = (double)width / layout->width, down = (double)height / layout->height;
    double factor = fmin(across, down);

    /* Edges are scaled, not sizes, so that boxes that touch still touch and never overlap. */
    struct rect box = element->box;
    result.box.x = scaled(box.x, across, 0);
    result.box.y = scaled(box.y, down, 0);
    result.box.width = scaled(box.x + box.width, across, 0) - result.box.x;
    result.box.height = scaled(box.y + box.height, down, 0) - result.box.y;
    if (element->type == ELEMENT_LINE) {
        result.box.width = max_int(result.box.width, 1);
        result.box.height = max_int(result.box.height, 1);
    }

    result.size = scaled(element->size, factor, SMALLEST_TEXT_SIZE);
    result.min_size = scaled(element->min_size, factor, SMALLEST_TEXT_SIZE);
    result.border = scaled(element->border, factor, 1);
    result.radius = scaled(element->radius, factor, 0);
    result.thickness = scaled(element->thickness, factor, 1);
    return result;
}
