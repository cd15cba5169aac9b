/* Reads and checks one element of a template. */
#include "server/base/fields.h"
#include "server/render/template/layout.h"
#include "server/render/template/pattern.h"
#include "server/render/text/paragraph.h"

#include <string.h>

#define COMMON_MEMBERS "type", "id", "x", "y", "width", "height", "when", "rotation", "yields"
#define PLACED_MEMBERS COMMON_MEMBERS, "align", "valign"
#define FONT_MEMBERS PLACED_MEMBERS, "size", "min_size", "weight", "font", "ink", "strike"

enum {
    MAX_NAME_BYTES = 64,
    MAX_TEXT_BYTES = 1000,
    MAX_SIZE = 1000, /* Pixels; more than any panel's side. */
    DEFAULT_TEXT_SIZE = 16,
    DEFAULT_LEAST_PRICE_SIZE = 12,
};

const char *const element_type_names[] = {"text", "price", "barcode", "qr", "picture", "box", "line", NULL};

static bool read_int(const json_t *json, const char *name, enum field_need need, int min, int max, int *value,
                     struct error *error)
{
    int64_t wide = *value;
    if (!field_int(json, name, need, min, max, &wide, error))
        return false;
    *value = (int)wide;
    return true;
}

static bool read_choice(const json_t *json, const char *name, const char *const choices[], int *value,
                        struct error *error)
{
    return field_choice(json, name, FIELD_OPTIONAL, choices, value, error);
}

/* A choice of two; *is_second tells which. */
static bool read_either(const json_t *json, const char *name, const char *const choices[], bool *is_second,
                        struct error *error)
{
    int choice = 0;
    bool read = read_choice(json, name, choices, &choice, error);
    *is_second = choice == 1;
    return read;
}

static bool read_box(const json_t *json, const struct layout *layout, struct rect *box, struct error *error)
{
    if (!read_int(json, "x", FIELD_REQUIRED, 0, layout->width - 1, &box->x, error) ||
        !read_int(json, "y", FIELD_REQUIRED, 0, layout->height - 1, &box->y, error) ||
        !read_int(json, "width", FIELD_REQUIRED, 1, layout->width, &box->width, error) ||
        !read_int(json, "height", FIELD_REQUIRED, 1, layout->height, &box->height, error))
        return false;
    if (box->x + box->width > layout->width)
        return FAIL_FIELD(error, ERROR_INVALID, "width",
                          "the box ends at %d, past the layout's right edge at %d", box->x + box->width,
                          layout->width);
    if (box->y + box->height > layout->height)
        return FAIL_FIELD(error, ERROR_INVALID, "height",
                          "the box ends at %d, past the layout's bottom edge at %d", box->y + box->height,
                          layout->height);
    return true;
}

static bool read_common(const json_t *json, struct element *element, struct error *error)
{
    int degrees = 0;
    if (!read_int(json, "rotation", FIELD_OPTIONAL, 0, 270, &degrees, NULL) || degrees % 90 != 0)
        return FAIL_FIELD(error, ERROR_INVALID, "rotation", "must be 0, 90, 180 or 270");
    element->turns = degrees / 90;
    return conditions_parse(json, &element->when, error) &&
           field_bool(json, "yields", FIELD_OPTIONAL, &element->yields, error) &&
           read_choice(json, "align", FIELD_NAMES("left", "center", "right", "start", "end"), &element->align,
                       error) &&
           read_choice(json, "valign", FIELD_NAMES("top", "middle", "bottom"), &element->valign, error) &&
           read_choice(json, "ink", FIELD_NAMES("white", "black", "red", "yellow"), &element->ink, error);
}

static bool read_pattern(const json_t *json, enum field_need need, struct element *element,
                         struct error *error)
{
    if (!field_text(json, "text", need, MAX_TEXT_BYTES, &element->text, error))
        return false;
    return pattern_check(element->text, error) || FAIL_WITHIN(error, "text: ");
}

static bool read_font_members(const json_t *json, int least_size, struct element *element,
                              struct error *error)
{
    if (!read_int(json, "size", FIELD_OPTIONAL, SMALLEST_TEXT_SIZE, MAX_SIZE, &element->size, error))
        return false;
    int largest = element->size ? element->size : MAX_SIZE;
    element->min_size = min_int(least_size, largest);
    element->font = DEFAULT_FONT_FAMILY;
    return read_int(json, "min_size", FIELD_OPTIONAL, SMALLEST_TEXT_SIZE, largest, &element->min_size,
                    error) &&
           read_choice(json, "weight", FIELD_NAMES("regular", "medium", "bold", "black"), &element->weight,
                       error) &&
           field_text(json, "font", FIELD_OPTIONAL, MAX_NAME_BYTES, &element->font, error) &&
           field_bool(json, "strike", FIELD_OPTIONAL, &element->strike, error);
}

static bool read_text(const json_t *json, struct element *element, struct error *error)
{
    element->align = ALIGN_START;
    element->valign = ALIGN_LEFT;
    element->size = DEFAULT_TEXT_SIZE;
    element->lines = PARAGRAPH_MAX_LINES;
    return fields_known(json, FIELD_NAMES(FONT_MEMBERS, "text", "lines", "follows"), error) &&
           field_bool(json, "follows", FIELD_OPTIONAL, &element->follows, error) &&
           read_pattern(json, FIELD_REQUIRED, element, error) &&
           read_font_members(json, MAX_SIZE, element, error) &&
           read_int(json, "lines", FIELD_OPTIONAL, 1, PARAGRAPH_MAX_LINES, &element->lines, error);
}

static bool read_price(const json_t *json, struct element *element, struct error *error)
{
    element->align = ALIGN_RIGHT;
    element->weight = WEIGHT_BOLD;
    return fields_known(json, FIELD_NAMES(FONT_MEMBERS, "value", "cents"), error) &&
           read_font_members(json, DEFAULT_LEAST_PRICE_SIZE, element, error) &&
           read_choice(json, "value", FIELD_NAMES("price", "prior_price", "unit_price", "card_price"),
                       &element->value, error) &&
           read_either(json, "cents", FIELD_NAMES("raised", "level"), &element->level_cents, error);
}

static bool read_barcode(const json_t *json, struct element *element, struct error *error)
{
    element->text = "{code}";
    return fields_known(json, FIELD_NAMES(PLACED_MEMBERS, "text", "symbology", "digits"), error) &&
           read_pattern(json, FIELD_OPTIONAL, element, error) &&
           read_choice(json, "symbology",
                       FIELD_NAMES("auto", "ean13", "ean8", "upca", "upce", "code128", "qr", "datamatrix"),
                       &element->symbology, error) &&
           field_bool(json, "digits", FIELD_OPTIONAL, &element->digits, error);
}

static bool read_qr(const json_t *json, struct element *element, struct error *error)
{
    element->text = "{code}";
    element->symbology = SYMBOLOGY_QR;
    return fields_known(json, FIELD_NAMES(PLACED_MEMBERS, "text"), error) &&
           read_pattern(json, FIELD_OPTIONAL, element, error);
}

static bool read_picture(const json_t *json, struct element *element, const char **asset, struct error *error)
{
    element->dither = true;
    return fields_known(json, FIELD_NAMES(PLACED_MEMBERS, "asset", "fit", "dither"), error) &&
           field_text(json, "asset", FIELD_REQUIRED, MAX_NAME_BYTES, asset, error) &&
           read_either(json, "fit", FIELD_NAMES("contain", "cover"), &element->cover, error) &&
           field_bool(json, "dither", FIELD_OPTIONAL, &element->dither, error);
}

static bool read_filled_box(const json_t *json, struct element *element, struct error *error)
{
    return fields_known(json, FIELD_NAMES(COMMON_MEMBERS, "ink", "border", "radius"), error) &&
           read_int(json, "border", FIELD_OPTIONAL, 0, MAX_SIZE, &element->border, error) &&
           read_int(json, "radius", FIELD_OPTIONAL, 0, MAX_SIZE, &element->radius, error);
}

static bool read_line(const json_t *json, struct element *element, struct error *error)
{
    element->thickness = 1;
    return fields_known(json, FIELD_NAMES(COMMON_MEMBERS, "ink", "thickness", "slope"), error) &&
           read_int(json, "thickness", FIELD_OPTIONAL, 1, MAX_SIZE, &element->thickness, error) &&
           read_choice(json, "slope", FIELD_NAMES("none", "up", "down"), &element->slope, error);
}

static bool read_own_members(const json_t *json, struct element *element, const char **asset,
                             struct error *error)
{
    switch (element->type) {
    case ELEMENT_TEXT:
        return read_text(json, element, error);
    case ELEMENT_PRICE:
        return read_price(json, element, error);
    case ELEMENT_BARCODE:
        return read_barcode(json, element, error);
    case ELEMENT_QR:
        return read_qr(json, element, error);
    case ELEMENT_PICTURE:
        return read_picture(json, element, asset, error);
    case ELEMENT_BOX:
        return read_filled_box(json, element, error);
    default:
        return read_line(json, element, error);
    }
}

bool element_parse(const json_t *json, const struct layout *layout, struct element *element,
                   const char **asset, struct error *error)
{
    if (!json_is_object(json))
        return FAIL(error, ERROR_INVALID, "must be an object");
    element->align = element->valign = ALIGN_CENTER;
    element->ink = INK_BLACK;
    if (!field_text(json, "id", FIELD_OPTIONAL, MAX_NAME_BYTES, &element->id, error) ||
        !field_choice(json, "type", FIELD_REQUIRED, element_type_names, &element->type, error))
        return false;
    if (!element->id || !*element->id)
        element->id = element_type_names[element->type];
    return read_own_members(json, element, asset, error) && read_box(json, layout, &element->box, error) &&
           read_common(json, element, error);
}
