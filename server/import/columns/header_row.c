#include "server/import/columns/header_row.h"

#include <string.h>

#include "server/base/hex.h"
#include "server/crypto/crypto.h"
#include "server/import/vocabulary/header.h"

enum {
    MAX_SCORED_CELLS = 256,                  /* Bounds the work on a very wide row. */
    REMEMBERED_SCORE = MAX_SCORED_CELLS + 1, /* A remembered header row beats any other. */
};

static size_t scored_cells(const struct table *table, size_t row, const char *cells[MAX_SCORED_CELLS])
{
    size_t count = table->rows[row].width < MAX_SCORED_CELLS ? table->rows[row].width : MAX_SCORED_CELLS;
    table_cells(table, row, cells, count);
    while (count > 0 && cell_is_blank(cells[count - 1]))
        count--;
    return count;
}

static void key_of(const char *cell, char key[HEADER_SIZE])
{
    char text[HEADER_SIZE];
    cell_clean(cell, text, sizeof text);
    header_key(text, key);
}

void header_row_digest(const struct table *table, size_t row, char digest[HEADER_DIGEST_SIZE])
{
    const char *cells[MAX_SCORED_CELLS];
    size_t count = scored_cells(table, row, cells);
    struct buffer keys = {0};
    for (size_t i = 0; i < count; i++) {
        char key[HEADER_SIZE];
        key_of(cells[i], key);
        buffer_add(&keys, key, strlen(key) + 1);
    }
    uint8_t hash[SHA256_SIZE];
    crypto_sha256(keys.data, keys.size, hash);
    hex_encode(digest, hash, HEADER_DIGEST_SIZE / 2);
    buffer_free(&keys);
}

static bool is_given(const char *cell, const struct import_options *options)
{
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        char given[HEADER_SIZE];
        char key[HEADER_SIZE];
        if (!options->columns[field])
            continue;
        header_key(options->columns[field], given);
        key_of(cell, key);
        if (*key && strcmp(key, given) == 0)
            return true;
    }
    return false;
}

static int score_of(const struct table *table, size_t row, const struct import_options *options,
                    header_test is_header)
{
    if (json_object_size(options->remembered) > 0) {
        char digest[HEADER_DIGEST_SIZE];
        header_row_digest(table, row, digest);
        if (json_object_get(options->remembered, digest))
            return REMEMBERED_SCORE;
    }
    const char *cells[MAX_SCORED_CELLS];
    size_t count = scored_cells(table, row, cells);
    int score = 0;
    for (size_t i = 0; i < count; i++) {
        char text[HEADER_SIZE];
        score +=
            cell_clean(cells[i], text, sizeof text) && *text && (is_given(text, options) || is_header(text));
    }
    return score;
}

static size_t filled_cells(const struct table *table, size_t row)
{
    const char *cells[MAX_SCORED_CELLS];
    size_t count = scored_cells(table, row, cells);
    size_t filled = 0;
    for (size_t i = 0; i < count; i++)
        filled += !cell_is_blank(cells[i]);
    return filled;
}

struct header_row header_row_find(const struct table *table, const struct import_options *options,
                                  header_test is_header)
{
    size_t rows = table->row_count <= IMPORT_MAX_TITLE_ROWS ? table->row_count : IMPORT_MAX_TITLE_ROWS + 1;
    struct header_row best = {0};
    size_t most_filled = 0;
    for (size_t row = 0; row < rows; row++) {
        int score = score_of(table, row, options, is_header);
        if (score > best.score)
            best = (struct header_row){row, score};
        if (filled_cells(table, row) > most_filled)
            most_filled = filled_cells(table, row);
    }
    /* A single known word may just as well be in a data row. Then take the first row with at least three
     * quarters as many filled cells as the fullest. */
    size_t first_full = 0;
    while (first_full < rows && filled_cells(table, first_full) * 4 < most_filled * 3)
        first_full++;
    if (best.score < 2 && first_full < rows)
        best = (struct header_row){first_full, score_of(table, first_full, options, is_header)};
    return best;
}
