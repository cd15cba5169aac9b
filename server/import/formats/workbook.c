#include "server/import/formats/workbook.h"

#include <string.h>

#include "server/base/hex.h"
#include "server/base/map.h"
#include "server/base/number.h"

enum {
    MAX_STYLES = 70000 /* Above the 65,490 that Excel allows. */
};

struct open_state {
    struct workbook *workbook;
    char *main_part;
    char *strings_part;
    char *styles_part;
    char *sheet_ids[MAX_SHEETS];
    struct map custom_formats; /* Of struct cell_format, by id. */
    size_t string_capacity;
    size_t format_capacity;
    bool in_phonetics; /* Within <rPh>, a pronunciation guide that is not part of the text. */
    bool in_cell_styles;
};

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static int folder_length(const char *part)
{
    const char *slash = strrchr(part, '/');
    return slash ? (int)(slash - part) + 1 : 0;
}

static void resolve(char **part, const char *base, const char *target)
{
    free(*part);
    *part = *target == '/' ? xstrdup(target + 1) : xasprintf("%.*s%s", folder_length(base), base, target);
}

static bool on_package_relation(void *context, const char *name, const char **attributes, struct error *error)
{
    (void)name, (void)error;
    struct open_state *state = context;
    if (ends_with(xml_attribute(attributes, "Type"), "/officeDocument"))
        resolve(&state->main_part, "", xml_attribute(attributes, "Target"));
    return true;
}

static bool on_workbook_element(void *context, const char *name, const char **attributes, struct error *error)
{
    (void)error;
    struct open_state *state = context;
    struct workbook *workbook = state->workbook;
    const char *date1904 = xml_attribute(attributes, "date1904");
    if (strcmp(name, "workbookPr") == 0 && (*date1904 == '1' || *date1904 == 't'))
        workbook->counts_from_1904 = true;
    if (strcmp(name, "sheet") == 0 && workbook->sheet_count < MAX_SHEETS) {
        state->sheet_ids[workbook->sheet_count] = xstrdup(xml_attribute(attributes, "id"));
        workbook->sheets[workbook->sheet_count++] = (struct worksheet){
            .name = xstrdup(xml_attribute(attributes, "name")),
            /* "hidden" or "veryHidden". */
            .is_hidden = ends_with(xml_attribute(attributes, "state"), "idden"),
        };
    }
    return true;
}

static bool on_workbook_relation(void *context, const char *name, const char **attributes,
                                 struct error *error)
{
    (void)name, (void)error;
    struct open_state *state = context;
    const char *type = xml_attribute(attributes, "Type");
    const char *target = xml_attribute(attributes, "Target");
    if (ends_with(type, "/sharedStrings"))
        resolve(&state->strings_part, state->main_part, target);
    if (ends_with(type, "/styles"))
        resolve(&state->styles_part, state->main_part, target);
    for (size_t i = 0; i < state->workbook->sheet_count; i++)
        if (ends_with(type, "/worksheet") &&
            strcmp(state->sheet_ids[i], xml_attribute(attributes, "Id")) == 0)
            resolve(&state->workbook->sheets[i].part, state->main_part, target);
    return true;
}

void workbook_add_text(struct buffer *out, const char *text)
{
    for (const char *escape; (escape = strstr(text, "_x00"));) {
        int high = hex_digit(escape[4]);
        int low = high < 0 ? -1 : hex_digit(escape[5]);
        bool is_escape = low >= 0 && escape[6] == '_' && high < 8 && high + low > 0;
        buffer_add(out, text, (size_t)(escape - text));
        buffer_add_byte(out, is_escape ? (char)(high * 16 + low) : '_');
        text = escape + (is_escape ? 7 : 1);
    }
    buffer_add_text(out, text);
}

static bool on_string_start(void *context, const char *name, const char **attributes, struct error *error)
{
    (void)attributes;
    struct open_state *state = context;
    struct workbook *workbook = state->workbook;
    state->in_phonetics = state->in_phonetics || strcmp(name, "rPh") == 0;
    if (workbook->strings.size + workbook->string_count * sizeof(uint32_t) > IMPORT_MAX_TEXT)
        return FAIL(error, ERROR_TOO_LARGE, "the cells hold more than %zu MiB of text",
                    IMPORT_MAX_TEXT >> 20);
    if (strcmp(name, "si") == 0) {
        workbook->string_offsets = xgrow(workbook->string_offsets, &state->string_capacity,
                                         workbook->string_count + 1, sizeof(uint32_t));
        buffer_add_byte(&workbook->strings, '\0');
        workbook->string_offsets[workbook->string_count++] = (uint32_t)workbook->strings.size;
    }
    return true;
}

static bool on_string_end(void *context, const char *name, const char *text, struct error *error)
{
    (void)error;
    struct open_state *state = context;
    if (strcmp(name, "rPh") == 0)
        state->in_phonetics = false;
    else if (strcmp(name, "t") == 0 && !state->in_phonetics)
        workbook_add_text(&state->workbook->strings, text);
    return true;
}

static struct cell_format custom_format(const char *code)
{
    struct cell_format format = {0};
    if (strspn(code, "0") == strlen(code) && strlen(code) < NUMBER_TEXT_SIZE)
        format.padded_digits = (uint8_t)strlen(code);
    bool has_digits = false;
    for (const char *at = code; *at; at++) {
        const char *close = *at == '"' ? strchr(at + 1, '"') : *at == '[' ? strchr(at, ']') : NULL;
        if (close)
            at = close;
        else if (strchr("\\_*", *at) && at[1])
            at++;
        else if (strchr("dDyY", *at))
            format.is_date = true;
        else if (*at == '%')
            format.is_percentage = true;
        else if (*at == '#' || (*at == '0' && !format.is_date))
            has_digits = true;
    }
    format.is_date = format.is_date && !has_digits; /* As in 0.00 USD. */
    return format;
}

/* The ids are those of ECMA-376's built-in number formats; 27 to 36 and 50 to 58 are East Asian dates. */
static struct cell_format built_in_format(const char *id_text)
{
    int64_t id = 0;
    number_parse(id_text, 0, INT32_MAX, &id);
    return (struct cell_format){
        .is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58),
        .is_percentage = id == 9 || id == 10,
    };
}

static bool on_style_start(void *context, const char *name, const char **attributes, struct error *error)
{
    struct open_state *state = context;
    struct workbook *workbook = state->workbook;
    const char *id = xml_attribute(attributes, "numFmtId");
    if (workbook->format_count + state->custom_formats.count > MAX_STYLES)
        return FAIL(error, ERROR_TOO_LARGE, "the workbook has more than %d styles", MAX_STYLES);
    if (strcmp(name, "numFmt") == 0) {
        struct cell_format format = custom_format(xml_attribute(attributes, "formatCode"));
        free(map_put_text(&state->custom_formats, id, xmemdup(&format, sizeof format)));
    } else if (strcmp(name, "cellXfs") == 0) {
        state->in_cell_styles = true;
    } else if (strcmp(name, "xf") == 0 && state->in_cell_styles) {
        const struct cell_format *custom = map_get_text(&state->custom_formats, id);
        workbook->formats = xgrow(workbook->formats, &state->format_capacity, workbook->format_count + 1,
                                  sizeof *workbook->formats);
        workbook->formats[workbook->format_count++] = custom ? *custom : built_in_format(id);
    }
    return true;
}

/* Stops the parse after the cell styles, since nothing later is needed. */
static bool on_style_end(void *context, const char *name, const char *text, struct error *error)
{
    (void)context, (void)text, (void)error;
    return strcmp(name, "cellXfs") != 0;
}

static bool read_if_present(struct open_state *state, const char *part, struct xml_handlers handlers,
                            struct error *error)
{
    struct xml_zip *zip = state->workbook->zip;
    return !part || !xml_zip_has(zip, part) || xml_zip_parse(zip, part, &handlers, state, error);
}

static bool read_parts(struct open_state *state, struct error *error)
{
    struct workbook *workbook = state->workbook;
    if (!read_if_present(state, "_rels/.rels", (struct xml_handlers){.start = on_package_relation}, error))
        return false;
    const char *main_part = state->main_part;
    if (!ends_with(main_part, ".xml") || !xml_zip_has(workbook->zip, main_part))
        return FAIL(error, ERROR_UNSUPPORTED,
                    "the archive is not an XLSX workbook; unpack it, or save it as XLSX or CSV");

    int folder = folder_length(main_part);
    char *relations = xasprintf("%.*s_rels/%s.rels", folder, main_part, main_part + folder);
    bool read =
        read_if_present(state, main_part, (struct xml_handlers){.start = on_workbook_element}, error) &&
        read_if_present(state, relations, (struct xml_handlers){.start = on_workbook_relation}, error) &&
        read_if_present(state, state->strings_part, (struct xml_handlers){on_string_start, on_string_end},
                        error) &&
        read_if_present(state, state->styles_part, (struct xml_handlers){on_style_start, on_style_end},
                        error);
    free(relations);
    return read;
}

bool workbook_open(struct workbook *workbook, const void *bytes, size_t size, struct error *error)
{
    *workbook = (struct workbook){.zip = xml_zip_open(bytes, size, error)};
    if (!workbook->zip)
        return false;
    struct open_state state = {
        .workbook = workbook,
        .main_part = xstrdup("xl/workbook.xml"),
        .strings_part = xstrdup("xl/sharedStrings.xml"),
        .styles_part = xstrdup("xl/styles.xml"),
    };
    bool read = read_parts(&state, error);
    free(state.main_part);
    free(state.strings_part);
    free(state.styles_part);
    for (size_t i = 0; i < workbook->sheet_count; i++)
        free(state.sheet_ids[i]);
    map_free(&state.custom_formats, free);
    return read;
}

void workbook_close(struct workbook *workbook)
{
    for (size_t i = 0; i < workbook->sheet_count; i++) {
        free(workbook->sheets[i].name);
        free(workbook->sheets[i].part);
    }
    buffer_free(&workbook->strings);
    free(workbook->string_offsets);
    free(workbook->formats);
    xml_zip_close(workbook->zip);
}
