#include "server/import/formats/csv.h"

#include <string.h>
#include <strings.h>

struct csv {
    const char *at;
    char separator;
    char stops[4]; /* What ends a cell without quotes. */
    struct table *table;
    size_t widest;
    struct buffer cell;
};

char csv_declared_separator(const char *text)
{
    text += *text == '"';
    bool declares = strncasecmp(text, "sep=", 4) == 0 && text[4] != '\0' && strchr(",;|\t^~:", text[4]) &&
                    strchr("\"\r\n", text[5]);
    return declares ? text[4] : '\0';
}

static const char *skip_padding(const struct csv *csv, const char *at)
{
    while ((*at == ' ' || *at == '\t') && *at != csv->separator)
        at++;
    return at;
}

static bool ends_cell(const struct csv *csv, const char *at)
{
    at = skip_padding(csv, at);
    return *at == '\0' || strchr(csv->stops, *at);
}

static size_t cells_to_line_end(const struct csv *csv, const char *at)
{
    size_t count = 1;
    for (; *at && *at != '\r' && *at != '\n'; at++)
        count += *at == csv->separator;
    return count;
}

static bool holds_number_cell(const struct csv *csv, const char *at, const char *end)
{
    const char *digits = csv->separator == ',' ? "0123456789." : "0123456789.,";
    while ((at += strcspn(at, csv->stops)) < end) {
        size_t length = strspn(++at, digits);
        if (length > 0 && at + length < end && strchr(csv->stops, at[length]))
            return true;
    }
    return false;
}

/* True if what looks like one quoted cell of many lines is really several rows. That happens when one name
 * starts with a quote and a later one ends in an inch mark, and it would give the first product the price of
 * the last. The sign is that the first and last lines are full rows, with a number between the quotes. */
static bool swallows_rows(const struct csv *csv, const char *open, const char *close)
{
    const char *last_line = close;
    while (last_line > open && last_line[-1] != '\n' && last_line[-1] != '\r')
        last_line--;
    return last_line > open && csv->widest > 1 &&
           csv->table->open_row.width + cells_to_line_end(csv, open) == csv->widest &&
           cells_to_line_end(csv, last_line) == csv->widest && *last_line != csv->separator &&
           close[-1] != csv->separator && holds_number_cell(csv, open, close);
}

/* The closing quote of a cell whose inner quotes are all doubled, or NULL. */
static const char *strict_close(const struct csv *csv, const char *open)
{
    const char *quote = strchr(open + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    bool closes = quote && ends_cell(csv, quote + 1);
    return closes && !swallows_rows(csv, open, quote) ? quote : NULL;
}

/* The closing quote of a cell on one line whose inner quotes were left bare, or NULL. */
static const char *lenient_close(const struct csv *csv, const char *open)
{
    size_t quotes = 1;
    bool passed_separator = false;
    const char *odd_close = NULL;
    for (const char *at = open + 1; *at && *at != '\r' && *at != '\n'; at++) {
        if (*at == csv->separator && *skip_padding(csv, at + 1) == '"')
            break;
        /* In `"Best" beans,12"`, the first two quotes are a pair within an unquoted cell. */
        if (*at == csv->separator && !passed_separator && quotes == 2 && open[1] != ' ' && at[1] != ' ')
            return NULL;
        passed_separator = passed_separator || *at == csv->separator;
        quotes += *at == '"';
        if (*at != '"' || !ends_cell(csv, at + 1))
            continue;
        /* In `"Cake "Gift", large"`, the comma after the inner pair is part of the name. */
        if (quotes % 2 == 0 || at[1] != csv->separator || at[2] != ' ')
            return at;
        odd_close = odd_close ? odd_close : at;
    }
    return odd_close;
}

static bool add_quoted(struct csv *csv, const char *open, const char *close, char escape, struct error *error)
{
    const char *text = open + 1;
    size_t size = (size_t)(close - text);
    csv->at = skip_padding(csv, close + 1);
    /* | Unescaping at most halves a cell, so one over twice the limit is refused without that work. */
    if (size > 2 * IMPORT_MAX_CELL || !memchr(text, '"', size))
        return table_add_cell(csv->table, 0, text, size, error);

    buffer_truncate(&csv->cell, 0);
    for (; text < close; text++) {
        text += *text == escape && text[1] == '"' && text + 1 < close;
        buffer_add_byte(&csv->cell, *text);
    }
    return table_add_cell(csv->table, 0, csv->cell.data, csv->cell.size, error);
}

static bool read_cell(struct csv *csv, struct error *error)
{
    const char *start = csv->at;
    const char *open = skip_padding(csv, start);
    if (*open == '"') {
        const char *close = strict_close(csv, open);
        if (close)
            return add_quoted(csv, open, close, '"', error);
        close = lenient_close(csv, open);
        if (close)
            return add_quoted(csv, open, close, '\\', error);
    }
    csv->at += strcspn(start, csv->stops);
    return table_add_cell(csv->table, 0, start, (size_t)(csv->at - start), error);
}

static bool read_row(struct csv *csv, uint32_t number, struct error *error)
{
    table_begin_row(csv->table, number);
    for (bool more = true; more; csv->at += more) {
        if (!read_cell(csv, error))
            return false;
        more = *csv->at == csv->separator;
    }
    /* A file converted twice ends its lines with CR CR LF. */
    if (strncmp(csv->at, "\r\r\n", 3) == 0)
        csv->at++;
    csv->at += *csv->at == '\r';
    csv->at += *csv->at == '\n';
    if (csv->table->open_row.width > csv->widest && csv->table->row_count < IMPORT_MAX_TITLE_ROWS)
        csv->widest = csv->table->open_row.width;
    return table_end_row(csv->table, error);
}

bool csv_read(const char *text, char separator, size_t max_rows, struct table *table, struct error *error)
{
    struct csv csv = {.at = text, .separator = separator, .stops = {separator, '\r', '\n'}, .table = table};
    uint32_t number = 1;
    if (csv_declared_separator(text)) {
        csv.at += strcspn(text, "\r\n");
        number++;
        csv.at += *csv.at == '\r';
        csv.at += *csv.at == '\n';
    }
    bool read = true;
    while (read && *csv.at && table->row_count < max_rows)
        read = read_row(&csv, number++, error);
    buffer_free(&csv.cell);
    return read;
}
