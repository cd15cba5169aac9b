/* `inkrail render`: draws one label from flags and files, with no gateway and no database. */
#include "server/api/routes/design.h"
#include "server/base/clock.h"
#include "server/base/document.h"
#include "server/base/file.h"
#include "server/base/instant.h"
#include "server/catalog/label.h"
#include "server/cli/command.h"
#include "server/render/bitmap_png.h"
#include "server/render/render.h"
#include "server/render/sample.h"
#include "server/render/template.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Flags that set the product's JSON field of the same name, with underscores for hyphens. */
#define PRODUCT_FLAGS                                                                                        \
    "sku", "name", "brand", "quantity", "price", "sale-price", "sale-ends", "prior-price", "deposit"

struct drawing {
    const struct flags *flags;
    struct render_request request;
    struct catalog_settings settings;
    struct catalog_label product;
    struct label_template *template;
};

/* Has the same limit as the API, so that what renders here can also be uploaded. */
static json_t *read_json(const char *path, struct error *error)
{
    struct buffer text = {0};
    json_t *json = NULL;
    if (file_read(path, BODY_LIMIT_DEFAULT, &text, error) &&
        !(json = document_parse(text.data ? text.data : "", text.size, error)))
        error_prefix(error, "%s: ", path);
    buffer_free(&text);
    return json;
}

static bool copy_flags(const struct flags *flags, const char *const names[], json_t *object,
                       struct error *error)
{
    for (; *names; names++) {
        const char *value = flags_text(flags, *names);
        char *member = xstrdup(*names), *hyphen = strchr(member, '-');
        if (hyphen)
            *hyphen = '_';
        bool copied = !value || json_object_set_new(object, member, json_string(value)) == 0;
        free(member);
        if (!copied)
            return FAIL(error, ERROR_USAGE, "--%s: must be UTF-8 text", *names);
    }
    return true;
}

static bool read_settings(struct drawing *drawing, struct error *error)
{
    json_t *values = json_object();
    bool valid = copy_flags(drawing->flags, FIELD_NAMES("currency", "locale", "time-zone", "pricing-rules"),
                            values, error) &&
                 catalog_check_currency(values, "currency", error) &&
                 catalog_check_locale(values, "locale", error) &&
                 catalog_check_time_zone(values, "time_zone", error) &&
                 catalog_check_rules(values, "pricing_rules", error);
    if (valid)
        catalog_settings_from_json(values, &drawing->settings);
    else
        error->kind = ERROR_USAGE;
    json_decref(values);
    return valid;
}

static bool read_panel(struct drawing *drawing, struct error *error)
{
    int64_t rotation = 0;
    if (!flags_int(drawing->flags, "rotation", 0, 270, &rotation, NULL) || rotation % 90 != 0)
        return FAIL(error, ERROR_USAGE, "--rotation: must be 0, 90, 180 or 270");
    drawing->request.rotation = (unsigned)rotation;
    if ((drawing->request.panel = panel_by_id(flags_text(drawing->flags, "panel"))))
        return true;
    struct buffer ids = {0};
    for (size_t i = 0; i < panel_count(); i++)
        buffer_printf(&ids, "%s%s", i ? ", " : "", panel_at(i)->id);
    error_set(error, ERROR_USAGE, "--panel: must be one of %s", ids.data);
    buffer_free(&ids);
    return false;
}

/* A new object; an empty one when the command line names no product. */
static json_t *product_json(const struct flags *flags, struct error *error)
{
    const char *path = flags_text(flags, "product"), *gtin = flags_text(flags, "gtin");
    json_t *product = path ? read_json(path, error) : json_object();
    if (!product)
        return NULL;
    if (gtin)
        json_object_set_new(product, "gtins", json_pack("[o?]", json_string(gtin)));
    if ((json_is_object(product) || FAIL(error, ERROR_INVALID, "%s: must hold a JSON object", path)) &&
        copy_flags(flags, FIELD_NAMES(PRODUCT_FLAGS), product, error))
        return product;
    json_decref(product);
    return NULL;
}

static bool read_look(const char *name, int *look, struct error *error)
{
    for (*look = 0; look_names[*look]; ++*look)
        if (strcmp(look_names[*look], name) == 0)
            return true;
    return FAIL(error, ERROR_USAGE,
                "--look: must be regular, offer, loose, card-price, multi-buy, markdown, anchor-price, "
                "sold-out, unlinked or no-price");
}

static bool read_content(struct drawing *drawing, struct error *error)
{
    const char *look_name = flags_text(drawing->flags, "look"), *at = flags_text(drawing->flags, "at");
    int look = LOOK_REGULAR;
    int64_t now = clock_now();
    if (at && !instant_parse(at, &now))
        return FAIL(error, ERROR_USAGE, "--at: must be an instant such as 2030-01-31T08:00:00Z");
    json_t *product =
        !look_name || read_look(look_name, &look, error) ? product_json(drawing->flags, error) : NULL;
    if (!product)
        return false;

    bool read = true;
    struct label_store store = design_store(&drawing->settings);
    if (json_object_size(product) == 0)
        drawing->product.content = sample_content(&store, look, now);
    else if ((read = catalog_label_from_json(product, &drawing->settings, now, &drawing->product, error)) &&
             look_name)
        sample_restyle(&drawing->product.content, look, now);
    json_decref(product);
    drawing->request.content = &drawing->product.content;
    return read;
}

static bool load_asset(void *drawing, const char *name, struct buffer *file, struct error *error)
{
    if (!design_name_check(name, error))
        return false;
    char *path = xasprintf("%s/%s", flags_text(((struct drawing *)drawing)->flags, "assets"), name);
    struct prepared_asset asset = {0};
    bool loaded = file_read(path, PICTURE_FILE_MAX_BYTES, file, error) &&
                  asset_prepare(file->data, file->size, &asset, error);
    free(path);
    buffer_free(file);
    *file = asset.png;
    return loaded;
}

static bool read_template(struct drawing *drawing, struct error *error)
{
    const char *name = flags_text(drawing->flags, "template");
    if (name && !(drawing->template = label_template_builtin(name))) {
        json_t *document = read_json(name, error);
        if (!document)
            return false;
        drawing->template = label_template_parse(
            document, &(struct template_resources){.load_asset = load_asset, .context = drawing}, error);
        json_decref(document);
        if (!drawing->template)
            return FAIL_WITHIN(error, "%s: ", name);
    }
    drawing->request.template = drawing->template;
    return true;
}

static bool write_png(const char *path, const uint8_t *png, size_t size, struct error *error)
{
    bool to_output = strcmp(path, "-") == 0;
    int file = to_output ? STDOUT_FILENO : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool written =
        (file >= 0 && file_write_all(file, png, size)) || FAIL_ERRNO(error, "cannot write %s", path);
    if (file >= 0 && !to_output)
        close(file);
    return written;
}

static bool draw(const struct drawing *drawing, struct error *error)
{
    struct label *label = render_label(&drawing->request);
    for (size_t i = 0; i < label->warning_count; i++)
        fprintf(stderr, "warning: %s\n", label->warnings[i].message);
    bool written = !label->faulty || FAIL(error, ERROR_INVALID, "%s", label->fault.message);
    if (written) {
        size_t size;
        uint8_t *png =
            bitmap_png_upright(&label->bitmap, drawing->request.panel, drawing->request.rotation, &size);
        written = write_png(flags_text(drawing->flags, "output"), png, size, error);
        free(png);
    }
    label_free(label);
    return written;
}

static bool run(const struct flags *flags, struct error *error)
{
    struct drawing drawing = {.flags = flags};
    bool done = read_panel(&drawing, error) && read_settings(&drawing, error) &&
                read_content(&drawing, error) && read_template(&drawing, error) && draw(&drawing, error);
    label_template_release(drawing.template);
    catalog_label_free(&drawing.product);
    return done;
}

const struct command render_command = {
    .name = "render",
    .summary = "Write a label as a PNG file, without a gateway",
    .help = "With no product it draws a sample. It fails, and writes nothing, when the price cannot be shown "
            "whole.\n\n"
            "  inkrail render --panel bwr-2in9 --name 'Oat drink' --price 1.89 --quantity '1 l'",
    .flags =
        (const struct flag[]){
            {"panel", "ID", "The panel to draw for", .fallback = "bwr-2in9"},
            {"output", "FILE", "Where to write; - is standard output", .fallback = "label.png"},
            {"rotation", "DEGREES", "0, 90, 180 or 270", .fallback = "0"},
            {"template", "FILE", .help = "A template, or a built-in one's name"},
            {"assets", "DIR", "The folder that holds the template's assets", .fallback = "."},
            {"look", "LOOK", .help = "Force a look, such as regular, offer, card-price or no-price"},
            {"product", "FILE",
             .help = "A product in the API's JSON; - is standard input. The flags below override it"},
            {"sku", "TEXT", .help = "The product's SKU"},
            {"name", "TEXT", .help = "Its name"},
            {"brand", "TEXT", .help = "Its brand"},
            {"quantity", "TEXT", .help = "Its pack size, such as '6 x 330 ml' or 'per kg'"},
            {"gtin", "DIGITS", .help = "Its barcode"},
            {"price", "AMOUNT", .help = "Its regular price"},
            {"sale-price", "AMOUNT", .help = "Its price on offer"},
            {"sale-ends", "INSTANT", .help = "When the offer ends"},
            {"prior-price", "AMOUNT", .help = "The price to strike out"},
            {"deposit", "AMOUNT", .help = "Its deposit"},
            {"at", "INSTANT", .help = "Draw the label as of this time instead of now"},
            {"currency", "CODE", "The store's currency", .fallback = DEFAULT_CURRENCY},
            {"locale", "LOCALE", "Its locale", .fallback = DEFAULT_LOCALE},
            {"time-zone", "ZONE", "Its time zone", .fallback = DEFAULT_TIME_ZONE},
            {"pricing-rules", "RULES", "eu, uk, us, au or none", .fallback = DEFAULT_PRICING_RULES},
            {0},
        },
    .run = run,
};
