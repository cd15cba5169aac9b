#include "server/import/options.h"

#include <string.h>

#include "server/base/buffer.h"
#include "server/base/fields.h"
#include "server/base/number.h"
#include "server/catalog/fold.h"
#include "server/import/import_limits.h"

#define COLUMN_PREFIX "column."
#define REMEMBERED_OPTIONS "decimal date_order keep_fields"
#define ONE_TIME_OPTIONS "name encoding sheet header_row dry_run strict price_source currency"

static bool is_column(const char *name)
{
    return strncmp(name, COLUMN_PREFIX, strlen(COLUMN_PREFIX)) == 0;
}

static bool read_column(const char *name, const char *header, struct import_options *options,
                        struct error *error)
{
    const char *field_name = strcmp(name, COLUMN_PREFIX "gtins") == 0 ? "gtin" : name + strlen(COLUMN_PREFIX);
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (strcmp(field_name, field_names[field]) == 0) {
            options->columns[field] = header;
            return true;
        }
    }
    struct buffer known = {0};
    for (enum field field = 0; field < FIELD_COUNT; field++)
        buffer_printf(&known, "%s%s", field ? ", " : "", field_names[field]);
    error_set_field(error, ERROR_INVALID, name, "there is no such field; there are %s", known.data);
    buffer_free(&known);
    return false;
}

static bool read_flag(const json_t *query, const char *name, bool *value, struct error *error)
{
    int choice = *value;
    bool read =
        field_choice(query, name, FIELD_OPTIONAL, FIELD_NAMES("0", "1", "false", "true"), &choice, error);
    *value = choice % 2;
    return read;
}

static const char *text_of(const json_t *query, const char *name)
{
    const char *text = json_string_value(json_object_get(query, name));
    return text && *text ? text : NULL;
}

bool import_options_read(const json_t *query, struct import_options *options, struct error *error)
{
    *options = (struct import_options){
        .encoding = text_of(query, "encoding"),
        .sheet = text_of(query, "sheet"),
        .header_row = -1,
        .says_keep_fields = text_of(query, "keep_fields"),
        .settings = options->settings,
        .remembered = options->remembered,
    };
    if (!query)
        return true;
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)query, name, value) {
        if (is_column(name) && !read_column(name, json_string_value(value), options, error))
            return false;
        /* A misspelt dry_run must not turn into a real import. */
        if (!is_column(name) && !word_is_among(name, REMEMBERED_OPTIONS " " ONE_TIME_OPTIONS, ' '))
            return FAIL_FIELD(error, ERROR_INVALID, name, "is not an option of an import");
    }
    const char *header_row = text_of(query, "header_row");
    if (header_row && !number_parse(header_row, 0, IMPORT_MAX_ROWS, &options->header_row))
        return FAIL_FIELD(error, ERROR_INVALID, "header_row", "must be a row's number, or 0 for none");

    int decimal = -1;
    int order = -1;
    bool read =
        field_choice(query, "decimal", FIELD_OPTIONAL, FIELD_NAMES("point", "comma"), &decimal, error) &&
        field_choice(query, "date_order", FIELD_OPTIONAL, FIELD_NAMES("dmy", "mdy"), &order, error) &&
        read_flag(query, "keep_fields", &options->keep_fields, error) &&
        read_flag(query, "dry_run", &options->dry_run, error) &&
        read_flag(query, "strict", &options->strict, error);
    /* An option that is absent leaves -1, which gives MARK_UNKNOWN or ORDER_UNKNOWN. */
    options->decimal = MARK_POINT + decimal;
    options->date_order = ORDER_DAY_FIRST + order;
    return read;
}

/* Returns how many column options `from` has. */
static size_t copy_remembered(json_t *to, const json_t *from, bool with_columns)
{
    size_t columns = 0;
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)from, name, value) {
        columns += is_column(name);
        if (is_column(name) ? with_columns : word_is_among(name, REMEMBERED_OPTIONS, ' '))
            json_object_set_new(to, name, json_copy(value));
    }
    return columns;
}

json_t *import_options_to_remember(const json_t *query, const json_t *earlier)
{
    json_t *given = json_object();
    json_t *remembered = NULL;
    bool gives_columns = copy_remembered(given, query, true) > 0;
    if (json_object_size(given) > 0) {
        remembered = json_object();
        copy_remembered(remembered, earlier, !gives_columns);
        json_object_update(remembered, given);
    }
    json_decref(given);
    return remembered;
}
