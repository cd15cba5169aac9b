/* Previews: draws a label for a product and a template, with no tag involved. */
#include "server/api/routes/design.h"
#include "server/base/clock.h"
#include "server/catalog/clock.h"
#include "server/catalog/label.h"
#include "server/render/bitmap_png.h"
#include "server/render/report.h"
#include "server/render/sample.h"
#include "server/templates/lookup.h"

#include <mbedtls/base64.h>
#include <string.h>

enum {
    MAX_NAME_BYTES = 1000 /* More than any SKU or panel id, so that a wrong one is reported as unknown. */
};

struct preview {
    json_t *options; /* The body, or the query in the same form. */
    const struct panel *panel;
    int64_t rotation;
    struct catalog_settings settings;
    struct catalog_label product;
    struct label_template *template;

    struct label *label;
    uint8_t *png;
    size_t png_size;
    struct error refusal;
};

static void free_preview(void *pointer)
{
    struct preview *preview = pointer;
    json_decref(preview->options);
    catalog_label_free(&preview->product);
    label_template_release(preview->template);
    label_free(preview->label);
    free(preview->png);
}

static bool parse_panel(struct preview *preview, struct error *error)
{
    const char *id;
    if (!field_text(preview->options, "panel", FIELD_REQUIRED, MAX_NAME_BYTES, &id, error))
        return false;
    if (!(preview->panel = panel_by_id(id)))
        return FAIL(error, ERROR_INVALID, "panel: there is no panel \"%s\"; GET /panels lists them", id);
    if (!field_int(preview->options, "rotation", FIELD_NULLABLE, 0, 270, &preview->rotation, NULL) ||
        preview->rotation % 90 != 0)
        return FAIL(error, ERROR_INVALID, "rotation: must be 0, 90, 180 or 270");
    return true;
}

static bool load_content(struct preview *preview, struct db *db, struct error *error)
{
    const char *sku = NULL;
    json_t *product = NULL;
    int look = -1;
    if (!field_text(preview->options, "sku", FIELD_NULLABLE, MAX_NAME_BYTES, &sku, error) ||
        !field_json(preview->options, "product", FIELD_NULLABLE, JSON_OBJECT, &product, error) ||
        !field_choice(preview->options, "look", FIELD_OPTIONAL, look_names, &look, error))
        return false;
    if (sku && product)
        return FAIL(error, ERROR_INVALID, "product: give either this or sku");

    catalog_settings_load(db, &preview->settings);
    int64_t now = catalog_clock_now(db, clock_now());
    if (sku && !catalog_label_load(db, &preview->settings, sku, now, &preview->product))
        return FAIL(error, ERROR_NOT_FOUND, "sku: there is no product \"%s\"", sku);
    if (product && !catalog_label_from_json(product, &preview->settings, now, &preview->product, error))
        return FAIL_WITHIN(error, "product.");
    if (!sku && !product) {
        struct label_store store = design_store(&preview->settings);
        preview->product.content = sample_content(&store, look < 0 ? LOOK_REGULAR : look, now);
    } else if (look >= 0) {
        sample_restyle(&preview->product.content, look, now);
    }
    return true;
}

static bool load_template(struct preview *preview, struct db *db, struct error *error)
{
    const json_t *given = json_object_get(preview->options, "template");
    if (given && !json_is_null(given) && !json_is_string(given) && !json_is_object(given))
        return FAIL(error, ERROR_INVALID, "template: must be a name or a template");
    if (json_is_object(given))
        return (preview->template = template_from_document(db, given, error));
    const char *name = json_string_value(given);
    preview->template =
        template_named(db, name ? name : label_template_name(preview->product.content.kind, NULL), error);
    return preview->template || FAIL_WITHIN(error, "template: ");
}

static bool load(struct db *db, void *preview, struct error *error)
{
    return parse_panel(preview, error) && load_content(preview, db, error) &&
           load_template(preview, db, error);
}

/* Never fails, so that answer_png() gets to send a refusal, with its place in the template. */
static bool draw(struct api_request *request, struct error *error)
{
    (void)error;
    struct preview *preview = api_state(request, sizeof *preview);
    if (storage_read_now(api_context(request)->storage, load, preview, &preview->refusal)) {
        preview->label = render_label(&(struct render_request){&preview->product.content, preview->template,
                                                               preview->panel, preview->rotation});
        preview->png = bitmap_png_upright(&preview->label->bitmap, preview->panel, preview->rotation,
                                          &preview->png_size);
    }
    return true;
}

static json_t *base64_json(const uint8_t *data, size_t size)
{
    size_t length = (size + 2) / 3 * 4 + 1; /* Four characters for three bytes, and a NUL. */
    char *text = xmalloc(length);
    mbedtls_base64_encode((unsigned char *)text, length, &length, data, size);
    json_t *json = json_stringn_nocheck(text, length);
    free(text);
    return json;
}

static json_t *preview_json(const struct preview *preview)
{
    const struct label *label = preview->label;
    struct frame frame = frame_of_label(preview->panel, preview->rotation);
    json_t *visible = json_array();
    for (int i = 0; i < LAYOUT_MAX_ELEMENTS; i++)
        if (label->visible >> i & 1)
            json_array_append_new(visible, json_integer(i));
    return json_pack("{s:o, s:i, s:i, s:i, s:o, s:o, s:o}", "png",
                     base64_json(preview->png, preview->png_size), "width", frame.width, "height",
                     frame.height, "layout", (int)label->layout, "visible", visible, "fault",
                     label->faulty ? render_diagnostic_json(&label->fault) : json_null(), "warnings",
                     render_warnings_json(label));
}

/* Sends only the problems' codes: a message may hold a product's text, which must not go into a header. */
static void set_problem_headers(struct api_request *request, const struct label *label)
{
    struct buffer codes = {0};
    for (size_t i = 0; i < label->warning_count; i++)
        buffer_printf(&codes, "%s%s", i ? ", " : "", render_problem_name(label->warnings[i].problem));
    if (codes.data)
        api_set_header(request, "Inkrail-Warnings", codes.data);
    if (label->faulty)
        api_set_header(request, "Inkrail-Fault", render_problem_name(label->fault.problem));
    buffer_free(&codes);
}

static void answer_png(struct api_request *request)
{
    struct preview *preview = api_state(request, sizeof *preview);
    if (!preview->label) {
        design_fail(request, &preview->refusal);
        return;
    }
    uint8_t *png = preview->png;
    preview->png = NULL;
    set_problem_headers(request, preview->label);
    api_reply_bytes(request, "image/png", png, preview->png_size);
}

static void answer_as_asked(struct api_request *request)
{
    const struct preview *preview = api_state(request, sizeof *preview);
    const char *accept = api_header(request, "Accept");
    if (preview->label && accept && strncmp(accept, "application/json", strlen("application/json")) == 0)
        api_reply(request, 200, preview_json(preview));
    else
        answer_png(request);
}

/* Takes the reference to `options`. */
static void start_preview(struct api_request *request, json_t *options, api_handler answer)
{
    struct preview *preview = api_state(request, sizeof *preview);
    preview->options = options;
    api_defer(request, free_preview, preview);
    api_work(request, draw, answer);
}

static void get_preview(struct api_request *request)
{
    struct error error;
    int64_t rotation = 0;
    if (!api_query_int(request, "rotation", 0, 270, &rotation, &error)) {
        api_fail(request, &error);
        return;
    }
    json_t *options = json_pack("{s:I}", "rotation", (json_int_t)rotation);
    for (const char *const *name = FIELD_NAMES("panel", "sku", "template", "look"); *name; name++) {
        const char *value = api_query(request, *name);
        if (value && *value)
            json_object_set_new(options, *name, json_string(value));
    }
    start_preview(request, options, answer_png);
}

static void post_preview(struct api_request *request)
{
    struct error error;
    if (fields_known(api_json(request),
                     FIELD_NAMES("panel", "rotation", "template", "sku", "product", "look"), &error))
        start_preview(request, json_incref(api_json(request)), answer_as_asked);
    else
        api_fail(request, &error);
}

const struct api_route preview_routes[] = {
    {"GET", "/preview.png", ROLE_VIEWER, .handle = get_preview},
    {"POST", "/preview", ROLE_VIEWER, .handle = post_preview, .body = BODY_JSON},
    {0},
};
