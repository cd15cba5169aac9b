#include "server/import/formats/json_rows.h"

#include <stdio.h>
#include <string.h>

#include <jansson.h>

#include "server/base/map.h"

enum {
    MAX_KEY = 512,   /* Bytes of a nested key, joined with dots. */
    MAX_WRAPPING = 3 /* Levels of objects searched for the array of records. */
};

struct column {
    char *name;
    const json_t *value; /* In the record being read. */
};

struct json_rows {
    struct table *table;
    struct map by_name;
    struct column columns[IMPORT_MAX_COLUMNS];
    size_t column_count;
    size_t width; /* Of the record being read. */
    struct buffer list;
    struct error *error;
};

static const char *skip_space(const char *at)
{
    return at + strspn(at, " \t\r\n");
}

bool json_rows_recognise(const char *text)
{
    const char *first = skip_space(text);
    if (*first == '{')
        return strchr("\"}", *skip_space(first + 1));
    return *first == '[' && strchr("{[]\"-0123456789", *skip_space(first + 1));
}

static const char *skip_string(const char *at)
{
    for (at++; *at && *at != '"' && *at != '\n'; at++)
        at += *at == '\\' && at[1] != '\0';
    return at + (*at == '"');
}

/* Finds where a value ends without checking it; Jansson does that. NULL if it is nested too deeply. */
static const char *skip_value(const char *at, struct error *error)
{
    if (*at != '{' && *at != '[' && *at != '"')
        return at + strcspn(at, ",]} \t\r\n");
    int depth = 0;
    do {
        if (*at == '"') {
            at = skip_string(at);
            continue;
        }
        depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
        at++;
        if (depth > IMPORT_MAX_DEPTH) {
            error_set(error, ERROR_TOO_LARGE, "the JSON is nested more than %d deep", IMPORT_MAX_DEPTH);
            return NULL;
        }
    } while (depth > 0 && *at);
    return at;
}

static bool place(struct json_rows *rows, const char *name, const json_t *value)
{
    struct column *column = map_get_text(&rows->by_name, name);
    if (!column) {
        if (rows->column_count == IMPORT_MAX_COLUMNS)
            return FAIL(rows->error, ERROR_TOO_LARGE, "the records have more than %d different keys",
                        IMPORT_MAX_COLUMNS);
        column = &rows->columns[rows->column_count++];
        column->name = xstrdup(name);
        map_put_text(&rows->by_name, name, column);
    }
    column->value = value;
    if ((size_t)(column - rows->columns) >= rows->width)
        rows->width = (size_t)(column - rows->columns) + 1;
    return true;
}

static bool place_members(struct json_rows *rows, const char *prefix, json_t *object)
{
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        char path[MAX_KEY];
        if (strlen(prefix) + strlen(key) + 2 > sizeof path)
            return FAIL(rows->error, ERROR_TOO_LARGE, "a key is longer than %d bytes", MAX_KEY - 2);
        stpcpy(stpcpy(stpcpy(path, prefix), *prefix ? "." : ""), key);
        if (!(json_is_object(value) ? place_members(rows, path, value) : place(rows, path, value)))
            return false;
    }
    return true;
}

static const char *scalar_text(const json_t *value, char text[NUMBER_TEXT_SIZE])
{
    text[0] = '\0';
    if (json_is_string(value))
        return json_string_value(value);
    if (json_is_integer(value))
        snprintf(text, NUMBER_TEXT_SIZE, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        number_text(json_real_value(value), text);
    else if (json_is_boolean(value))
        return json_is_true(value) ? "true" : "false";
    return text;
}

static bool add_value(struct json_rows *rows, const json_t *value)
{
    char number[NUMBER_TEXT_SIZE];
    const char *text = scalar_text(value, number);
    buffer_truncate(&rows->list, 0);
    for (size_t i = 0; i < json_array_size(value); i++) {
        buffer_printf(&rows->list, "%s%s", i ? "; " : "", scalar_text(json_array_get(value, i), number));
        text = rows->list.data;
    }
    char kind = !value ? CELL_ABSENT : json_is_number(value) ? CELL_NUMBER : 0;
    size_t size = json_is_string(value) ? json_string_length(value) : strlen(text);
    return table_add_cell(rows->table, kind, text, size, rows->error);
}

static bool add_bad_row(struct json_rows *rows, const char *cause)
{
    return table_add_cell(rows->table, CELL_BAD_ROW, cause, strlen(cause), rows->error);
}

static bool add_members(struct json_rows *rows, json_t *record)
{
    rows->width = 0;
    bool added = place_members(rows, "", record);
    for (size_t i = 0; added && i < rows->width; i++) {
        added = add_value(rows, rows->columns[i].value);
        rows->columns[i].value = NULL;
    }
    return added;
}

/* A broken line of JSON Lines (`stands_alone`) is one bad row. A broken record in an array fails the file. */
static bool add_record(struct json_rows *rows, const char *text, size_t size, uint32_t number,
                       bool stands_alone)
{
    if (size > IMPORT_MAX_RECORD)
        return FAIL(rows->error, ERROR_TOO_LARGE, "record %u is longer than %zu MiB", number,
                    IMPORT_MAX_RECORD >> 20);
    json_error_t fault;
    json_t *record =
        json_loadb(text, size, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &fault);
    if (!record && !stands_alone)
        return FAIL(rows->error, ERROR_MALFORMED, "record %u is not valid JSON: %s", number, fault.text);

    table_begin_row(rows->table, number);
    bool added;
    if (json_is_object(record))
        added = add_members(rows, record);
    else
        added = add_bad_row(rows, record ? "is not a JSON object" : "is not valid JSON");
    json_decref(record);
    return added && table_end_row(rows->table, rows->error);
}

/* Returns where the array ends, or NULL. */
static const char *read_array(struct json_rows *rows, const char *at)
{
    at = skip_space(at + 1);
    for (uint32_t number = 1; *at != ']'; number++) {
        const char *end = skip_value(at, rows->error);
        if (!end || !add_record(rows, at, (size_t)(end - at), number, false))
            return NULL;
        at = skip_space(end);
        if (*at != ',' && *at != ']') {
            error_set(rows->error, ERROR_MALFORMED, "the JSON is broken or cut off after record %u", number);
            return NULL;
        }
        at = skip_space(at + (*at == ','));
    }
    return at + 1;
}

static bool read_lines(struct json_rows *rows, const char *at)
{
    for (uint32_t number = 1; *at; number++) {
        size_t size = strcspn(at, "\r\n");
        size_t indent = strspn(at, " \t");
        if (size > indent) {
            char *line = xstrndup(at, size > IMPORT_MAX_RECORD ? 0 : size);
            bool is_shallow = skip_value(skip_space(line), rows->error);
            free(line);
            if (!is_shallow || !add_record(rows, at, size - (at[size - 1] == ','), number, true))
                return false;
        }
        at += size;
        at += *at == '\r';
        at += *at == '\n';
    }
    return true;
}

struct json_span {
    const char *start;
    size_t size;
};

/* The longest array of objects in a wrapping such as {"data": {"items": [...]}}. */
static struct json_span find_records(const char *at, int depth)
{
    struct json_span longest = {0};
    while (*at == '{' || *at == ',') {
        const char *key = skip_space(at + 1);
        const char *colon = *key == '"' ? skip_space(skip_string(key)) : key;
        const char *value = *colon == ':' ? skip_space(colon + 1) : NULL;
        const char *end = value ? skip_value(value, NULL) : NULL;
        if (!end)
            break;
        struct json_span found = {0};
        if (*value == '[' && *skip_space(value + 1) == '{')
            found = (struct json_span){value, (size_t)(end - value)};
        else if (*value == '{' && depth < MAX_WRAPPING)
            found = find_records(value, depth + 1);
        if (found.size > longest.size)
            longest = found;
        at = skip_space(end);
    }
    return longest;
}

static bool read_records(struct json_rows *rows, const char *text, bool *is_lines)
{
    const char *first = skip_space(text);
    if (*first == '[') {
        const char *end = read_array(rows, first);
        return end && (*skip_space(end) == '\0' ||
                       FAIL(rows->error, ERROR_MALFORMED, "text follows the JSON array"));
    }
    const char *end = skip_value(first, rows->error);
    if (!end)
        return false;
    *is_lines = *skip_space(end) != '\0' || *skip_space(first + strcspn(first, "\r\n")) == '{';
    struct json_span records = *skip_space(end) ? (struct json_span){0} : find_records(first, 1);
    if (records.start) {
        *is_lines = false;
        return read_array(rows, records.start);
    }
    return *is_lines ? read_lines(rows, text) : add_record(rows, first, (size_t)(end - first), 1, false);
}

/* The keys are known only after the last record, so their row is added last and moved to the top. */
static bool put_header_first(struct json_rows *rows)
{
    struct table *table = rows->table;
    size_t count = table->row_count;
    table_begin_row(table, 0);
    for (size_t i = 0; i < rows->column_count; i++)
        if (!table_add_cell(table, 0, rows->columns[i].name, strlen(rows->columns[i].name), rows->error))
            return false;
    if (!table_end_row(table, rows->error))
        return false;
    if (table->row_count == count)
        return FAIL(rows->error, ERROR_INVALID,
                    "the JSON holds no objects such as {\"sku\": \"1\", \"price\": \"3.50\"}");
    memmove(table->rows + 1, table->rows, count * sizeof *table->rows);
    table->rows[0] = table->open_row;
    return true;
}

bool json_rows_read(const char *text, struct table *table, bool *is_lines, struct error *error)
{
    struct json_rows *rows = xcalloc(1, sizeof *rows);
    rows->table = table;
    rows->error = error;
    table->rows_are_objects = true;
    *is_lines = false;
    bool read = read_records(rows, text, is_lines) && put_header_first(rows);
    for (size_t i = 0; i < rows->column_count; i++)
        free(rows->columns[i].name);
    map_free(&rows->by_name, NULL);
    buffer_free(&rows->list);
    free(rows);
    return read;
}
