#include "server/base/fields.h"
#include "server/render/builtin.h"
#include "server/render/template/layout.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_DESCRIPTION_BYTES = 500,
    MIN_LAYOUT_SIDE = 16,
    MAX_LAYOUT_SIDE = 2048,
};

const char *const builtin_template_names[] = {DEFAULT_TEMPLATE, NO_PRICE_TEMPLATE, UNLINKED_TEMPLATE, NULL};

/* What the API's answers add to a template. Parsing ignores them. */
static const char *const api_members[] = {"name",       "version", "builtin",  "tags", "updated_at",
                                          "updated_by", "update",  "warnings", NULL};

static const struct asset *find_asset(struct label_template *template, const char *name,
                                      const struct template_resources *resources, struct error *error)
{
    static atomic_uint_least64_t serials;
    for (size_t i = 0; i < template->asset_count; i++)
        if (strcmp(template->assets[i].name, name) == 0)
            return &template->assets[i];
    if (template->asset_count == TEMPLATE_MAX_ASSETS) {
        error_set(error, ERROR_TOO_LARGE, "a template may use at most %d assets", TEMPLATE_MAX_ASSETS);
        return NULL;
    }
    if (!resources->load_asset) {
        error_set(error, ERROR_INVALID, "there is no asset \"%s\"", name);
        return NULL;
    }
    struct asset *asset = &template->assets[template->asset_count++];
    asset->name = name;
    asset->serial = atomic_fetch_add(&serials, 1) + 1;
    return resources->load_asset(resources->context, name, &asset->file, error) ? asset : NULL;
}

static bool read_element(struct label_template *template, const json_t *json, const struct layout *layout,
                         struct element *element, const struct template_resources *resources,
                         struct error *error)
{
    const char *asset = NULL;
    if (!element_parse(json, layout, element, &asset, error))
        return false;
    if (element->font && strcmp(element->font, DEFAULT_FONT_FAMILY) != 0 &&
        !fonts_has_family(element->font)) {
        if (!resources->stored)
            return FAIL_FIELD(error, ERROR_INVALID, "font", "\"%s\" is not installed", element->font);
        element->font = DEFAULT_FONT_FAMILY;
    }
    if (asset && !(element->asset = find_asset(template, asset, resources, error)))
        return FAIL_WITHIN(error, "asset: ");
    return true;
}

static bool read_elements(struct label_template *template, const json_t *elements, struct layout *layout,
                          const struct template_resources *resources, struct error *error)
{
    if (json_array_size(elements) > LAYOUT_MAX_ELEMENTS)
        return FAIL_FIELD(error, ERROR_TOO_LARGE, "elements", "at most %d in a layout", LAYOUT_MAX_ELEMENTS);
    layout->element_count = json_array_size(elements);
    layout->elements = xcalloc(layout->element_count + 1, sizeof *layout->elements);
    int pictures = 0;
    for (size_t i = 0; i < layout->element_count; i++) {
        struct element *element = &layout->elements[i];
        bool read = read_element(template, json_array_get(elements, i), layout, element, resources, error);
        if (read && element->asset && ++pictures > LAYOUT_MAX_PICTURES)
            read = FAIL(error, ERROR_TOO_LARGE, "at most %d pictures in a layout", LAYOUT_MAX_PICTURES);
        if (!read)
            return element->id ? FAIL_IN_ENTRY(error, "elements", i, " (%s): ", element->id)
                               : FAIL_IN_ENTRY(error, "elements", i, ": ");
    }
    return true;
}

static bool read_layout(struct label_template *template, const json_t *json,
                        const struct template_resources *resources, struct error *error)
{
    int64_t width, height;
    json_t *elements;
    struct conditions when = {0};
    if (!fields_known(json, FIELD_NAMES("width", "height", "when", "elements"), error) ||
        !conditions_parse(json, &when, error) ||
        !field_int(json, "width", FIELD_REQUIRED, MIN_LAYOUT_SIDE, MAX_LAYOUT_SIDE, &width, error) ||
        !field_int(json, "height", FIELD_REQUIRED, MIN_LAYOUT_SIDE, MAX_LAYOUT_SIDE, &height, error) ||
        !field_json(json, "elements", FIELD_REQUIRED, JSON_ARRAY, &elements, error))
        return false;
    for (size_t i = 0; i < template->layout_count; i++)
        if (template->layouts[i].width == width && template->layouts[i].height == height &&
            conditions_equal(&template->layouts[i].when, &when))
            return FAIL_FIELD(error, ERROR_INVALID, "width", "layouts[%zu] already has this width and height",
                              i);
    struct layout *layout = &template->layouts[template->layout_count++];
    layout->width = (int)width;
    layout->height = (int)height;
    layout->when = when;
    return read_elements(template, elements, layout, resources, error);
}

static bool read_template(struct label_template *template, const struct template_resources *resources,
                          struct error *error)
{
    const json_t *document = template->document;
    const char *description;
    json_t *layouts;
    if (!fields_known(document, FIELD_NAMES("description", "layouts"), error) ||
        !field_text(document, "description", FIELD_OPTIONAL, MAX_DESCRIPTION_BYTES, &description, error) ||
        !field_json(document, "layouts", FIELD_REQUIRED, JSON_ARRAY, &layouts, error))
        return false;
    if (json_array_size(layouts) == 0)
        return FAIL_FIELD(error, ERROR_INVALID, "layouts", "there must be at least one");
    if (json_array_size(layouts) > TEMPLATE_MAX_LAYOUTS)
        return FAIL_FIELD(error, ERROR_TOO_LARGE, "layouts", "at most %d in a template",
                          TEMPLATE_MAX_LAYOUTS);
    for (size_t i = 0; i < json_array_size(layouts); i++) {
        if (!json_is_object(json_array_get(layouts, i))) {
            error_set(error, ERROR_INVALID, "must be an object");
            return FAIL_IN_ENTRY(error, "layouts", i, ": ");
        }
        if (!read_layout(template, json_array_get(layouts, i), resources, error))
            return FAIL_IN_ENTRY(error, "layouts", i, ".");
    }
    for (size_t i = 0; i < template->layout_count; i++)
        if (template->layouts[i].when.count == 0)
            return true;
    return FAIL_FIELD(error, ERROR_INVALID, "layouts",
                      "one must have no \"when\", so that every label has a layout");
}

static int count_bytes(const char *bytes, size_t size, void *total)
{
    (void)bytes;
    return (*(size_t *)total += size) > TEMPLATE_MAX_BYTES ? -1 : 0;
}

struct label_template *label_template_parse(const json_t *document,
                                            const struct template_resources *resources, struct error *error)
{
    static const struct template_resources none;
    size_t size = 0;
    if (!json_is_object(document)) {
        error_set(error, ERROR_INVALID, "a template must be a JSON object");
        return NULL;
    }
    if (json_dump_callback(document, count_bytes, &size, JSON_COMPACT) != 0) {
        error_set(error, ERROR_TOO_LARGE, "a template may have at most %d KiB", TEMPLATE_MAX_BYTES >> 10);
        return NULL;
    }
    struct label_template *template = xcalloc(1, sizeof *template);
    template->references = 1;
    template->document = json_deep_copy(document);
    for (const char *const *member = api_members; *member; member++)
        json_object_del(template->document, *member);
    if (read_template(template, resources ? resources : &none, error))
        return template;
    label_template_release(template);
    return NULL;
}

static bool copy_picture(void *context, const char *name, struct buffer *file, struct error *error)
{
    (void)name, (void)error;
    const struct buffer *picture = context;
    buffer_add(file, picture->data, picture->size);
    return true;
}

struct label_template *label_template_of_picture(const void *file, size_t size)
{
    struct buffer picture = {.data = (char *)file, .size = size};
    json_t *document = builtin_document("picture");
    struct label_template *template =
        label_template_parse(document, &(struct template_resources){copy_picture, &picture, true}, NULL);
    json_decref(document);
    return template;
}

struct label_template *label_template_retain(struct label_template *template)
{
    atomic_fetch_add(&template->references, 1);
    return template;
}

void label_template_release(struct label_template *template)
{
    if (!template || atomic_fetch_sub(&template->references, 1) > 1)
        return;
    for (size_t i = 0; i < template->layout_count; i++)
        free(template->layouts[i].elements);
    for (size_t i = 0; i < template->asset_count; i++)
        buffer_free(&template->assets[i].file);
    json_decref(template->document);
    free(template);
}

const json_t *label_template_document(const struct label_template *template)
{
    return template->document;
}

bool label_template_has_layout(const struct label_template *template, int width, int height)
{
    for (size_t i = 0; i < template->layout_count; i++)
        if (template->layouts[i].width == width && template->layouts[i].height == height)
            return true;
    return false;
}

const char *label_template_asset(const struct label_template *template, size_t index)
{
    return index < template->asset_count ? template->assets[index].name : NULL;
}

size_t label_template_asset_bytes(const struct label_template *template)
{
    size_t bytes = 0;
    for (size_t i = 0; i < template->asset_count; i++)
        bytes += template->assets[i].file.size;
    return bytes;
}

struct label_template *label_template_builtin(const char *name)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static struct label_template *parsed[COUNT_OF(builtin_template_names)];
    size_t index = 0;
    while (builtin_template_names[index] && strcmp(builtin_template_names[index], name) != 0)
        index++;
    if (!builtin_template_names[index])
        return NULL;

    pthread_mutex_lock(&lock);
    if (!parsed[index]) {
        char path[64];
        snprintf(path, sizeof path, "templates/%s", name);
        json_t *document = builtin_document(path);
        parsed[index] = label_template_parse(document, &(struct template_resources){.stored = true}, NULL);
        json_decref(document);
    }
    pthread_mutex_unlock(&lock);
    return label_template_retain(parsed[index]);
}

const char *label_template_name(enum label_kind kind, const char *chosen)
{
    if (kind == LABEL_UNLINKED)
        return UNLINKED_TEMPLATE;
    if (kind == LABEL_NO_PRICE)
        return NO_PRICE_TEMPLATE;
    return chosen && *chosen ? chosen : DEFAULT_TEMPLATE;
}
