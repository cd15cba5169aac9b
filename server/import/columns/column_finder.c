#include "server/import/columns/column_finder.h"

#include <string.h>
#include <strings.h>

#include "server/base/number.h"

int finder_column_of(const struct finder *finder, enum field field)
{
    return finder->columns->of[field][0];
}

bool finder_has(const struct finder *finder, enum field field)
{
    return finder_column_of(finder, field) != NO_COLUMN;
}

bool finder_may_choose(const struct finder *finder, enum field field)
{
    return !finder->options->columns[field];
}

void finder_assign(struct finder *finder, enum field field, int column)
{
    int *slot = finder->columns->of[field];
    while (slot < finder->columns->of[field] + MAX_COLUMNS_PER_FIELD - 1 && *slot != NO_COLUMN)
        slot++;
    *slot = column;
    finder->taken[column] = true;
}

void finder_release(struct finder *finder, enum field field)
{
    if (finder_has(finder, field) && finder_may_choose(finder, field)) {
        finder->taken[finder_column_of(finder, field)] = false;
        finder->columns->of[field][0] = NO_COLUMN;
    }
}

bool finder_refuse(const struct finder *finder, enum field field, const char *cause)
{
    struct buffer headers = {0};
    /* Stop at 600 bytes, so that the list fits an error's message. */
    for (int i = 0; i < finder->count && headers.size < 600; i++)
        buffer_printf(&headers, "%s\"%s\"", i ? ", " : "", finder->sheet->headers[i]);
    error_set(finder->error, ERROR_INVALID, "column.%s: %s; give column.%s=HEADER. The headers are %s",
              field_names[field], cause, field_names[field], headers.data);
    buffer_free(&headers);
    return false;
}

bool finder_refuse_between(const struct finder *finder, enum field field, int first, int second)
{
    char *const *headers = finder->sheet->headers;
    char *cause =
        strcasecmp(headers[first], headers[second]) == 0
            ? xasprintf("\"%s\" is both column #%d and column #%d", headers[first], first + 1, second + 1)
            : xasprintf("it could be \"%s\" or \"%s\"", headers[first], headers[second]);
    finder_refuse(finder, field, cause);
    free(cause);
    return false;
}

static bool same_header(const char *a, const char *b)
{
    char keys[2][HEADER_SIZE];
    header_key(a, keys[0]);
    header_key(b, keys[1]);
    return keys[0][0] && strcmp(keys[0], keys[1]) == 0;
}

bool finder_assign_given(struct finder *finder, enum field field, const char *given)
{
    int64_t position;
    if (given[0] == '#' && number_parse(given + 1, 1, finder->count, &position)) {
        finder_assign(finder, field, (int)position - 1);
        return true;
    }
    for (int exact = 1; exact >= 0 && !finder_has(finder, field); exact--) {
        for (int i = 0; i < finder->count; i++) {
            const char *header = finder->sheet->headers[i];
            if (exact ? strcmp(header, given) != 0 : !same_header(header, given))
                continue;
            if (finder_has(finder, field))
                return finder_refuse_between(finder, field, finder_column_of(finder, field), i);
            finder_assign(finder, field, i);
        }
    }
    if (finder_has(finder, field))
        return true;
    char *cause = xasprintf("the file has no column \"%.200s\"", given);
    finder_refuse(finder, field, cause);
    free(cause);
    return false;
}

static bool is_money(enum field field)
{
    return field >= FIELD_PRICE && field <= FIELD_DEPOSIT;
}

bool finder_is_filled(const struct finder *finder, int column)
{
    return finder->columns->stats[column].filled > 0 ||
           finder->sheet->first_row == finder->sheet->table.row_count;
}

/* The multipliers put the criteria in order: each outweighs all the smaller ones together. For an amount the
 * header matters more than the contents, since an empty price column means "no price". For other fields a
 * filled column beats an empty one. */
int finder_score(const struct finder *finder, enum field field, int column, enum rank least)
{
    const struct column_stats *stats = &finder->columns->stats[column];
    const struct header *header = &stats->header;
    int rank = header->ranks[field];
    bool filled = finder_is_filled(finder, column);
    if (finder->taken[column] || rank < (int)least || (field == FIELD_SKU && !filled))
        return 0;
    if (field == FIELD_QUANTITY)
        return filled * 100 + (stats->with_digits > stats->numeric && rank > RANK_LAST_RESORT) * 10 + rank;
    if (!is_money(field))
        return filled * 10 + rank;
    bool is_foreign =
        header->currency[0] && strcmp(header->currency, finder->options->settings.currency) != 0;
    return !is_foreign * 1000 + !header->without_tax * 100 + rank * 10 + filled * 2 + header->with_tax;
}

bool finder_assign_best(struct finder *finder, enum field field, enum rank least)
{
    if (finder_has(finder, field) || !finder_may_choose(finder, field))
        return true;
    const struct column_stats *stats = finder->columns->stats;
    int best = NO_COLUMN;
    int alternative = NO_COLUMN;
    int best_score = 0;
    for (int i = 0; i < finder->count; i++) {
        int score = finder_score(finder, field, i, least);
        if (score > best_score) {
            best = i;
            best_score = score;
            alternative = NO_COLUMN;
        } else if (score > 0 && score == best_score && stats[i].checksum != stats[best].checksum) {
            alternative = i;
        }
    }
    if (alternative != NO_COLUMN && (field == FIELD_SKU || is_money(field)))
        return finder_refuse_between(finder, field, best, alternative);
    if (best != NO_COLUMN)
        finder_assign(finder, field, best);
    return true;
}

void finder_assign_all(struct finder *finder, enum field field)
{
    for (int i = 0; i < finder->count && finder_may_choose(finder, field); i++)
        if (finder_score(finder, field, i, RANK_WEAK))
            finder_assign(finder, field, i);
}

int finder_candidates(const struct finder *finder, enum field field)
{
    int count = 0;
    for (int i = 0; i < finder->count; i++)
        count += finder_score(finder, field, i, RANK_WEAK) > 0;
    return count;
}

int finder_column_named(const struct finder *finder, const char *name)
{
    for (int i = 0; i < finder->count; i++)
        if (strcasecmp(finder->sheet->headers[i], name) == 0)
            return i;
    return NO_COLUMN;
}
