/* Reads the cells of one sheet of an XLSX workbook. See workbook.h. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "server/base/number.h"
#include "server/import/formats/workbook.h"

enum {
    SECONDS_PER_DAY = 86400,
    DAYS_1900_TO_1970 = 25569,
    DAYS_1904_TO_1970 = 24107,
    LAST_DATE = 2958465, /* 9999-12-31 */
};

enum cell_type {
    TYPE_NUMBER,
    TYPE_SHARED_STRING,
    TYPE_BOOLEAN,
    TYPE_TEXT,
};

struct worksheet_reading {
    const struct workbook *workbook;
    struct table *table;
    size_t max_rows;
    uint32_t row;
    bool in_row;
    bool in_phonetics;

    size_t column; /* Of the cell being read, from 1. */
    enum cell_type type;
    struct cell_format format;
    bool has_formula;
    struct buffer value;
};

/* "AB12" is column 28. */
static size_t column_of(const char *reference)
{
    size_t column = 0;
    for (; *reference >= 'A' && *reference <= 'Z' && column <= IMPORT_MAX_COLUMNS; reference++)
        column = column * 26 + (size_t)(*reference - 'A' + 1);
    return column;
}

static void begin_cell(struct worksheet_reading *reading, const char **attributes)
{
    const char *type = xml_attribute(attributes, "t");
    size_t column = column_of(xml_attribute(attributes, "r"));
    int64_t style;
    bool has_style =
        number_parse(xml_attribute(attributes, "s"), 0, (int64_t)reading->workbook->format_count - 1, &style);
    reading->column = column ? column : reading->column + 1;
    reading->format = has_style ? reading->workbook->formats[style] : (struct cell_format){0};
    reading->has_formula = false;
    buffer_truncate(&reading->value, 0);
    if (*type == '\0' || *type == 'n')
        reading->type = TYPE_NUMBER;
    else
        reading->type = strcmp(type, "s") == 0 ? TYPE_SHARED_STRING : *type == 'b' ? TYPE_BOOLEAN : TYPE_TEXT;
}

static bool on_start(void *context, const char *name, const char **attributes, struct error *error)
{
    (void)error;
    struct worksheet_reading *reading = context;
    if (strcmp(name, "c") == 0) {
        begin_cell(reading, attributes);
    } else if (strcmp(name, "row") == 0) {
        int64_t number = reading->row + 1;
        number_parse(xml_attribute(attributes, "r"), 1, INT32_MAX, &number);
        reading->row = (uint32_t)number;
        reading->column = 0;
        reading->in_row = true;
        table_begin_row(reading->table, reading->row);
    } else if (strcmp(name, "f") == 0) {
        reading->has_formula = true;
    } else if (strcmp(name, "rPh") == 0) {
        reading->in_phonetics = true;
    }
    return true;
}

static void date_text(double days, bool from_1904, char text[NUMBER_TEXT_SIZE])
{
    int64_t since_epoch =
        llround((days - (from_1904 ? DAYS_1904_TO_1970 : DAYS_1900_TO_1970)) * SECONDS_PER_DAY);
    time_t seconds = (time_t)since_epoch;
    struct tm time = {0};
    gmtime_r(&seconds, &time);
    strftime(text, NUMBER_TEXT_SIZE, since_epoch % SECONDS_PER_DAY ? "%Y-%m-%d %H:%M:%S" : "%Y-%m-%d", &time);
}

/* Writes the number as the spreadsheet shows it, and returns the cell's kind. */
static char number_cell(const struct worksheet_reading *reading, char text[NUMBER_TEXT_SIZE])
{
    const char *stored = reading->value.data;
    const struct cell_format *format = &reading->format;
    double number = strtod(stored, NULL);
    const char *exponent = strpbrk(stored, "eE");
    bool is_integer = strspn(stored, "0123456789") == strlen(stored);
    if (format->is_date && number >= 1 && number < LAST_DATE + 1) {
        date_text(number, reading->workbook->counts_from_1904, text);
        return 0;
    }
    if (format->is_percentage) {
        snprintf(text, NUMBER_TEXT_SIZE, "%.12G%%", number * 100);
        return 0;
    }
    /* A large number with at most six digits before its exponent, such as 3.85033E+12, is a barcode that has
     * lost digits. Keep that spelling, so that it is reported. Whole numbers are exact up to 15 digits. */
    if (exponent && exponent - stored <= 7 && number >= 1e11)
        snprintf(text, NUMBER_TEXT_SIZE, "%s", stored);
    else if (number >= 0 && number < 1e15 && (is_integer || number == floor(number)))
        snprintf(text, NUMBER_TEXT_SIZE, "%0*lld", format->padded_digits, (long long)number);
    else
        number_text(number, text);
    return CELL_NUMBER;
}

static bool is_number(const char *text)
{
    char *end;
    return isfinite(strtod(text, &end)) && end != text && *end == '\0';
}

static bool end_cell(struct worksheet_reading *reading, struct error *error)
{
    const struct workbook *workbook = reading->workbook;
    struct table *table = reading->table;
    const char *text = reading->value.data;
    char number[NUMBER_TEXT_SIZE];
    char kind = 0;
    int64_t index;
    if (*text == '\0' && reading->has_formula && reading->type == TYPE_NUMBER) {
        text = "(a formula that was never calculated)";
    } else if (*text == '\0') {
        return true;
    } else if (reading->type == TYPE_SHARED_STRING) {
        if (!number_parse(text, 0, (int64_t)workbook->string_count - 1, &index))
            return FAIL(error, ERROR_MALFORMED, "row %u: the workbook lacks a cell's text", reading->row);
        text = workbook->strings.data + workbook->string_offsets[index];
    } else if (reading->type == TYPE_BOOLEAN) {
        text = *text == '1' ? "true" : "false";
    } else if (reading->type == TYPE_NUMBER && is_number(text)) {
        kind = number_cell(reading, number);
        text = number;
    }

    if (reading->column <= table->open_row.width)
        return FAIL(error, ERROR_MALFORMED, "row %u: the workbook's cells are out of order", reading->row);
    while (table->open_row.width + 1 < reading->column)
        if (!table_add_cell(table, 0, "", 0, error))
            return false;
    return table_add_cell(table, kind, text, strlen(text), error);
}

static bool on_end(void *context, const char *name, const char *text, struct error *error)
{
    struct worksheet_reading *reading = context;
    if (!reading->in_row)
        return true;
    if (strcmp(name, "c") == 0)
        return end_cell(reading, error);
    if (strcmp(name, "row") == 0) {
        reading->in_row = false;
        return table_end_row(reading->table, error) && reading->table->row_count < reading->max_rows;
    }
    if (strcmp(name, "rPh") == 0)
        reading->in_phonetics = false;
    else if ((strcmp(name, "v") == 0 || strcmp(name, "t") == 0) && !reading->in_phonetics &&
             reading->value.size <= IMPORT_MAX_CELL)
        workbook_add_text(&reading->value, text);
    return true;
}

bool worksheet_read(const struct workbook *workbook, const struct worksheet *sheet, size_t max_rows,
                    struct table *table, struct error *error)
{
    struct worksheet_reading reading = {.workbook = workbook, .table = table, .max_rows = max_rows};
    buffer_add(&reading.value, "", 0);
    bool read =
        xml_zip_parse(workbook->zip, sheet->part, &(struct xml_handlers){on_start, on_end}, &reading, error);
    buffer_free(&reading.value);
    return read;
}
