#include "server/import/tag_list.h"

#include <string.h>

#include "server/base/fields.h"
#include "server/base/number.h"
#include "server/catalog/fold.h"
#include "server/import/columns/spreadsheet.h"
#include "server/import/vocabulary/header.h"

enum tag_column {
    TAG_ID,
    TAG_KEY,
    TAG_PANEL,
    TAG_SKU,
    TAG_TEMPLATE,
    TAG_ROTATION,
    TAG_LOCATION,
    TAG_COLUMN_COUNT,
};

static const char *const names[TAG_COLUMN_COUNT] = {"id",       "key",      "panel",   "sku",
                                                    "template", "rotation", "location"};

static enum tag_column column_named(const char *text)
{
    char key[HEADER_SIZE];
    struct header header;
    header_key(text, key);
    if (word_is_among(key, "tag tagid label labelid", ' '))
        return TAG_ID;
    enum tag_column column = 0;
    while (column < TAG_COLUMN_COUNT && strcmp(key, names[column]) != 0)
        column++;
    header_read(text, &header);
    return column == TAG_COLUMN_COUNT && header.ranks[FIELD_SKU] >= RANK_GOOD ? TAG_SKU : column;
}

static bool is_tag_header(const char *text)
{
    return column_named(text) < TAG_COLUMN_COUNT;
}

/* An empty SKU unlinks the tag, an empty template means the default and an empty location none; other empty
 * cells say nothing. */
static json_t *entry_of(const char *const *cells, const int columns[TAG_COLUMN_COUNT])
{
    json_t *entry = json_object();
    for (enum tag_column column = 0; column < TAG_COLUMN_COUNT; column++) {
        const char *cell = columns[column] < 0 ? NULL : cells[columns[column]];
        if (!cell || *cell == CELL_ABSENT || (column == TAG_PANEL && !json_object_get(entry, "key")))
            continue;
        char clean[HEADER_SIZE];
        cell_clean(cell, clean, sizeof clean);
        const char *text = *cell == '\'' ? cell + 1 : clean;
        int64_t degrees;
        if (column == TAG_ROTATION && number_parse(text, 0, 360, &degrees))
            json_object_set_new(entry, names[column], json_integer(degrees));
        else if (*text)
            json_object_set_new(entry, names[column], json_string(text));
        else if (column == TAG_SKU || column == TAG_TEMPLATE || column == TAG_LOCATION)
            json_object_set_new(entry, names[column], json_null());
    }
    return entry;
}

static bool read_entries(const struct spreadsheet *sheet, struct tag_list *list, struct error *error)
{
    int columns[TAG_COLUMN_COUNT + 1]; /* The last slot collects the unknown headers. */
    memset(columns, -1, sizeof columns);
    for (size_t i = sheet->column_count; i-- > 0;)
        columns[column_named(sheet->headers[i])] = (int)i;
    size_t count = sheet->table.row_count - sheet->first_row;
    if (columns[TAG_ID] < 0)
        return FAIL(
            error, ERROR_INVALID,
            "the file needs a column id, and may have panel, key, sku, template, rotation and location");
    if (count > BATCH_MAX_ENTRIES)
        return FAIL(error, ERROR_TOO_LARGE, "the file has more than %d tags", BATCH_MAX_ENTRIES);

    const char **cells = xcalloc(sheet->column_count, sizeof *cells);
    list->rows = xcalloc(count + 1, sizeof *list->rows);
    for (size_t i = 0; i < count; i++) {
        table_cells(&sheet->table, sheet->first_row + i, cells, sheet->column_count);
        json_t *entry = entry_of(cells, columns);
        list->has_keys = list->has_keys || json_object_get(entry, "key");
        list->rows[i] = sheet->table.rows[sheet->first_row + i].number;
        json_array_append_new(list->entries, entry);
    }
    free(cells);
    return true;
}

bool tag_list_read(struct buffer *file, const struct import_options *options, struct tag_list *list,
                   struct error *error)
{
    *list = (struct tag_list){.entries = json_array()};
    struct spreadsheet sheet;
    struct problems problems = {0};
    bool read = spreadsheet_read(file, options, is_tag_header, &sheet, &problems, error) &&
                read_entries(&sheet, list, error);
    problems_free(&problems);
    spreadsheet_free(&sheet);
    return read;
}

void tag_list_free(struct tag_list *list)
{
    json_decref(list->entries);
    free(list->rows);
}
