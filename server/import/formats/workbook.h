/* Reads an XLSX workbook, which is a ZIP archive of XML files called parts. workbook.c reads the list of
 * sheets and the strings and number formats that they share; worksheet.c reads one sheet's cells. A workbook
 * is for one thread at a time. */
#pragma once

#include "server/import/formats/table.h"
#include "server/import/formats/xml_zip.h"

enum {
    MAX_SHEETS = 64 /* Later sheets are ignored. */
};

/* What a number format does to the meaning of a cell. */
struct cell_format {
    bool is_date;
    bool is_percentage;
    uint8_t padded_digits; /* "0000000" shows leading zeros that the number lacks. */
};

struct worksheet {
    char *name;
    char *part; /* Its path in the archive; NULL for a chart. */
    bool is_hidden;
};

/* Owns all that it points to. */
struct workbook {
    struct xml_zip *zip;
    struct worksheet sheets[MAX_SHEETS];
    size_t sheet_count;
    bool counts_from_1904; /* Dates count days from 1904, not from 1900. */

    struct buffer strings;
    uint32_t *string_offsets;
    size_t string_count;
    struct cell_format *formats; /* By style. */
    size_t format_count;
};

/* `bytes` must last until workbook_close(). Call that even after a failure. */
bool workbook_open(struct workbook *workbook, const void *bytes, size_t size, struct error *error);
void workbook_close(struct workbook *workbook);

/* Adds up to `max_rows` rows. Dates become text such as "2026-03-29 08:00:00". */
bool worksheet_read(const struct workbook *workbook, const struct worksheet *sheet, size_t max_rows,
                    struct table *table, struct error *error);

/* Appends a string, undoing escapes such as _x000D_. */
void workbook_add_text(struct buffer *out, const char *text);
