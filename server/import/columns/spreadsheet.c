#include "server/import/columns/spreadsheet.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "server/import/formats/csv.h"
#include "server/import/formats/json_rows.h"
#include "server/import/formats/workbook.h"
#include "server/import/vocabulary/header.h"

enum {
    /* How much of a file is read to judge a separator or a sheet: the most title rows, and some data. */
    PROBE_ROWS = IMPORT_MAX_TITLE_ROWS + 20,
    PROBE_SIZE = 256 * 1024,
    SAMPLE_ROWS = 5, /* For the answer's `sample`. */
};

struct spreadsheet_reading {
    const struct import_options *options;
    header_test is_header;
    struct spreadsheet *sheet;
    struct problems *problems;
    struct error *error;
};

static bool starts_with(const struct buffer *file, const char *start)
{
    return file->size >= strlen(start) && memcmp(file->data, start, strlen(start)) == 0;
}

/* Scores a separator by the table that it gives. The multipliers rank known headers first, then rows of equal
 * width, then the width. */
static int64_t score_separator(const struct spreadsheet_reading *reading, const char *text, char separator)
{
    struct table probe = {0};
    csv_read(text, separator, PROBE_ROWS, &probe, NULL);
    struct header_row header = header_row_find(&probe, reading->options, reading->is_header);
    size_t width = table_usual_width(&probe, 0);
    int64_t even_rows = 0;
    for (size_t row = 0; row < probe.row_count && width > 1; row++)
        even_rows += probe.rows[row].width == width;
    table_free(&probe);
    return ((header.score < 2 ? 0 : header.score) * (int64_t)1000 + even_rows) * 10000 + (int64_t)width;
}

static char choose_separator(const struct spreadsheet_reading *reading, const char *text)
{
    if (csv_declared_separator(text))
        return csv_declared_separator(text);
    size_t size = strnlen(text, PROBE_SIZE);
    /* Do not cut within a UTF-8 character. */
    while ((text[size] & 0xC0) == 0x80)
        size--;
    char *start = xstrndup(text, size);
    char best = ',';
    int64_t best_score = 1;
    for (const char *separator = "\t;,|^~"; *separator; separator++) {
        int64_t score = strchr(start, *separator) ? score_separator(reading, start, *separator) : 0;
        if (score > best_score) {
            best = *separator;
            best_score = score;
        }
    }
    free(start);
    return best;
}

static bool read_text(struct spreadsheet_reading *reading, struct buffer *file)
{
    const struct import_options *options = reading->options;
    struct spreadsheet *sheet = reading->sheet;
    if (!decode_text(file, options->encoding, options->settings.locale, &sheet->encoding, reading->error))
        return false;
    if (sheet->encoding.alternative[0])
        problems_add(reading->problems, SEVERITY_WARNING, 0, NULL,
                     "the file was read as %s, but could be %s; if letters look wrong, give the encoding",
                     sheet->encoding.name, sheet->encoding.alternative);
    if (strncmp(file->data, "<?xml", 5) == 0 || strncasecmp(file->data, "<html", 5) == 0 ||
        strncasecmp(file->data, "<!doctype", 9) == 0 || strncasecmp(file->data, "<table", 6) == 0)
        return FAIL(reading->error, ERROR_UNSUPPORTED,
                    "the file is XML or a web page; save it as XLSX or CSV");

    if (json_rows_recognise(file->data)) {
        bool is_lines;
        bool read = json_rows_read(file->data, &sheet->table, &is_lines, reading->error);
        sheet->format = is_lines ? "jsonl" : "json";
        return read;
    }
    sheet->separator = choose_separator(reading, file->data);
    sheet->format = sheet->separator == '\t' ? "tsv" : "csv";
    sheet->ends_in_mid_line = file->size > 0 && !strchr("\r\n", file->data[file->size - 1]);
    return csv_read(file->data, sheet->separator, SIZE_MAX, &sheet->table, reading->error);
}

/* Sets *score to the number of known headers, or to -1 for an empty sheet. */
static bool score_sheet(struct spreadsheet_reading *reading, const struct workbook *workbook,
                        const struct worksheet *candidate, int *score)
{
    struct table probe = {0};
    bool read = worksheet_read(workbook, candidate, PROBE_ROWS, &probe, reading->error);
    *score = probe.row_count ? header_row_find(&probe, reading->options, reading->is_header).score : -1;
    table_free(&probe);
    return read;
}

static bool fail_naming_sheets(struct spreadsheet_reading *reading, const struct workbook *workbook,
                               const char *cause)
{
    struct buffer names = {0};
    for (size_t i = 0; i < workbook->sheet_count; i++)
        buffer_printf(&names, "%s\"%s\"", i ? ", " : "", workbook->sheets[i].name);
    error_set_field(reading->error, ERROR_INVALID, "sheet", "%s; the workbook has %s", cause,
                    names.size ? names.data : "none");
    buffer_free(&names);
    return false;
}

/* Chooses the first sheet with two or more known headers, which skips cover sheets and notes. */
static bool choose_sheet(struct spreadsheet_reading *reading, const struct workbook *workbook,
                         const struct worksheet **chosen)
{
    const char *wanted = reading->options->sheet;
    int best_score = -1;
    for (const struct worksheet *sheet = workbook->sheets; sheet < workbook->sheets + workbook->sheet_count;
         sheet++) {
        int score;
        if (!sheet->part || (wanted ? strcasecmp(sheet->name, wanted) != 0 : sheet->is_hidden))
            continue;
        if (!score_sheet(reading, workbook, sheet, &score))
            return false;
        if (best_score >= 2 && score >= 2)
            problems_add(reading->problems, SEVERITY_WARNING, 0, NULL,
                         "only sheet \"%s\" was read; give sheet=%s to import that one too", (*chosen)->name,
                         sheet->name);
        if (best_score < 2 && score > best_score) {
            *chosen = sheet;
            best_score = score;
        }
    }
    return best_score >= 0 ||
           fail_naming_sheets(reading, workbook,
                              wanted ? "none of that name has any rows" : "none has any rows");
}

static bool read_workbook(struct spreadsheet_reading *reading, const struct buffer *file)
{
    struct spreadsheet *sheet = reading->sheet;
    struct workbook workbook;
    const struct worksheet *chosen = NULL;
    sheet->format = "xlsx";
    snprintf(sheet->encoding.name, sizeof sheet->encoding.name, "UTF-8");
    bool read = workbook_open(&workbook, file->data, file->size, reading->error) &&
                choose_sheet(reading, &workbook, &chosen) &&
                worksheet_read(&workbook, chosen, SIZE_MAX, &sheet->table, reading->error);
    workbook_close(&workbook);
    return read;
}

static bool read_table(struct spreadsheet_reading *reading, struct buffer *file)
{
    if (file->size == 0)
        return FAIL(reading->error, ERROR_INVALID, "the file is empty");
    if (file->size > IMPORT_MAX_FILE)
        return FAIL(reading->error, ERROR_TOO_LARGE, "the file is larger than %zu MiB",
                    IMPORT_MAX_FILE >> 20);
    /* The signatures of Microsoft's compound files, then gzip and PDF, then ZIP. */
    if (starts_with(file, "\xD0\xCF\x11\xE0"))
        return FAIL(reading->error, ERROR_UNSUPPORTED,
                    "the file is an old .xls or a password-protected workbook; save it as plain XLSX or CSV");
    if (starts_with(file, "\x1F\x8B") || starts_with(file, "%PDF"))
        return FAIL(reading->error, ERROR_UNSUPPORTED,
                    "the file is %s; send CSV, TSV, XLSX, JSON or JSON Lines",
                    *file->data == '%' ? "a PDF" : "compressed");
    return starts_with(file, "PK\3\4") ? read_workbook(reading, file) : read_text(reading, file);
}

static bool locate_header(struct spreadsheet_reading *reading)
{
    struct spreadsheet *sheet = reading->sheet;
    const struct table *table = &sheet->table;
    int64_t number = reading->options->header_row;
    if (table->row_count == 0)
        return FAIL(reading->error, ERROR_INVALID, "the file is empty");
    if (table->rows_are_objects) {
        sheet->first_row = 1;
    } else if (number < 0) {
        sheet->first_row = header_row_find(table, reading->options, reading->is_header).index + 1;
    } else {
        while (sheet->first_row < table->row_count && table->rows[sheet->first_row].number <= number)
            sheet->first_row++;
        if (number > 0 && (sheet->first_row == 0 || table->rows[sheet->first_row - 1].number != number))
            return FAIL_FIELD(reading->error, ERROR_INVALID, "header_row", "row %d is empty", (int)number);
    }
    return true;
}

static void name_columns(struct spreadsheet *sheet)
{
    const struct table *table = &sheet->table;
    for (size_t row = sheet->first_row - (sheet->first_row > 0); row < table->row_count; row++)
        if (table->rows[row].width > sheet->column_count)
            sheet->column_count = table->rows[row].width;
    const char **cells = xcalloc(sheet->column_count, sizeof *cells);
    sheet->header_width = table_usual_width(table, 0);
    if (sheet->first_row > 0) {
        table_cells(table, sheet->first_row - 1, cells, sheet->column_count);
        header_row_digest(table, sheet->first_row - 1, sheet->digest);
        sheet->header_width = table->rows[sheet->first_row - 1].width;
        sheet->header_number = table->rows[sheet->first_row - 1].number;
    }
    sheet->headers = xcalloc(sheet->column_count, sizeof *sheet->headers);
    for (size_t i = 0; i < sheet->column_count; i++) {
        char text[HEADER_SIZE];
        cell_clean(cells[i] ? cells[i] : "", text, sizeof text);
        sheet->headers[i] = *text ? xstrdup(text) : xasprintf("#%zu", i + 1);
    }
    free(cells);
}

bool spreadsheet_read(struct buffer *file, const struct import_options *options, header_test is_header,
                      struct spreadsheet *sheet, struct problems *problems, struct error *error)
{
    *sheet = (struct spreadsheet){0};
    struct spreadsheet_reading reading = {options, is_header, sheet, problems, error};
    bool read = read_table(&reading, file) && locate_header(&reading);
    buffer_free(file);
    if (read)
        name_columns(sheet);
    return read;
}

json_t *spreadsheet_sample(const struct spreadsheet *sheet)
{
    json_t *sample = json_array();
    const char **cells = xcalloc(sheet->column_count + 1, sizeof *cells);
    for (size_t row = sheet->first_row; row < sheet->table.row_count && row < sheet->first_row + SAMPLE_ROWS;
         row++) {
        json_t *texts = json_array();
        table_cells(&sheet->table, row, cells, sheet->column_count);
        for (size_t i = 0; i < sheet->column_count; i++) {
            char text[HEADER_SIZE];
            cell_clean(cells[i], text, sizeof text);
            json_array_append_new(texts, json_string(text));
        }
        json_array_append_new(sample, texts);
    }
    free(cells);
    return sample;
}

void spreadsheet_free(struct spreadsheet *sheet)
{
    for (size_t i = 0; sheet->headers && i < sheet->column_count; i++)
        free(sheet->headers[i]);
    free(sheet->headers);
    table_free(&sheet->table);
}
