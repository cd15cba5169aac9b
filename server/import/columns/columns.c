#include "server/import/columns/columns.h"

#include <string.h>
#include <strings.h>

#include "server/catalog/change.h"
#include "server/import/columns/column_finder.h"

/* A header such as "Article" can mean the SKU or the name. It is the SKU if another column can be the name,
 * and it holds nothing but codes. */
static void assign_coded_article(struct finder *finder)
{
    for (int i = 0;
         i < finder->count && !finder_has(finder, FIELD_SKU) && finder_candidates(finder, FIELD_NAME) > 1;
         i++) {
        const struct column_stats *stats = &finder->columns->stats[i];
        if (finder_score(finder, FIELD_SKU, i, RANK_LAST_RESORT) && stats->header.ranks[FIELD_NAME] &&
            stats->codes == stats->filled)
            finder_assign(finder, FIELD_SKU, i);
    }
}

/* Finds the column that identifies a product: a SKU, or else a barcode, or else a header such as "id". */
static bool find_key(struct finder *finder)
{
    if (!finder_assign_best(finder, FIELD_SKU, RANK_WEAK))
        return false;
    finder_assign_all(finder, FIELD_GTIN);
    int token = finder_column_named(finder, "Token"); /* Square gives every item one, and only some a SKU. */
    if (finder_may_choose(finder, FIELD_SKU) && token != NO_COLUMN && !finder->taken[token])
        finder_assign(finder, FIELD_SKU, token);
    if (!finder_has(finder, FIELD_SKU))
        assign_coded_article(finder);
    const int *gtins = finder->columns->of[FIELD_GTIN];
    for (int i = 0; i < MAX_COLUMNS_PER_FIELD && !finder_has(finder, FIELD_SKU); i++)
        if (gtins[i] != NO_COLUMN && finder_is_filled(finder, gtins[i]))
            finder_assign(finder, FIELD_SKU, gtins[i]);
    if (!finder_has(finder, FIELD_SKU) && finder_candidates(finder, FIELD_NAME) == 1)
        finder_assign_best(finder, FIELD_NAME, RANK_WEAK);
    return finder_assign_best(finder, FIELD_SKU, RANK_LAST_RESORT);
}

static bool has_cost_column(const struct finder *finder)
{
    for (int i = 0; i < finder->count; i++)
        if (finder->columns->stats[i].header.is_cost)
            return true;
    return false;
}

/* Loyverse and Square list a price for each branch. One branch's is the price; of several, someone must
 * choose. */
static bool find_branch_price(struct finder *finder)
{
    bool is_square = finder_column_named(finder, "Token") != NO_COLUMN;
    const struct column_stats *stats = finder->columns->stats;
    int branch = NO_COLUMN;
    for (int i = 0; i < finder->count && finder_may_choose(finder, FIELD_PRICE); i++) {
        bool is_branch = (stats[i].header.is_branch_price && finder_has(finder, FIELD_PARENT)) ||
                         (is_square && strncasecmp(finder->sheet->headers[i], "Price ", 6) == 0);
        if (!is_branch || finder->taken[i] || stats[i].filled == 0)
            continue;
        if (is_square && finder_has(finder, FIELD_PRICE) &&
            stats[i].checksum != stats[finder_column_of(finder, FIELD_PRICE)].checksum)
            return finder_refuse_between(finder, FIELD_PRICE, finder_column_of(finder, FIELD_PRICE), i);
        if (branch != NO_COLUMN && stats[i].checksum != stats[branch].checksum)
            return finder_refuse_between(finder, FIELD_PRICE, branch, i);
        branch = i;
    }
    if (branch != NO_COLUMN) {
        finder->columns->of[FIELD_PRICE][1] = finder_column_of(finder, FIELD_PRICE);
        finder->columns->of[FIELD_PRICE][0] = branch;
        finder->taken[branch] = true;
    }
    return true;
}

static bool find_prices(struct finder *finder)
{
    if (!finder_assign_best(finder, FIELD_PRICE, RANK_WEAK) || !find_branch_price(finder) ||
        !finder_assign_best(finder, FIELD_PRICE, RANK_LAST_RESORT))
        return false;
    /* In a file whose only other amount is a cost, "Sale price" is the regular selling price. */
    int sale = finder_column_named(finder, "Sale price");
    if (!finder_has(finder, FIELD_PRICE) && finder_may_choose(finder, FIELD_PRICE) && sale != NO_COLUMN &&
        !finder->taken[sale] && has_cost_column(finder))
        finder_assign(finder, FIELD_PRICE, sale);
    for (enum field field = FIELD_SALE_PRICE; field <= FIELD_DEPOSIT; field++)
        if (!finder_assign_best(finder, field, RANK_WEAK))
            return false;

    /* A column named just "Sale" or "Promo" may as well hold yes and no, or 1 and 0. */
    const struct column_stats *offer =
        finder_has(finder, FIELD_SALE_PRICE)
            ? &finder->columns->stats[finder_column_of(finder, FIELD_SALE_PRICE)]
            : NULL;
    if (offer && offer->header.ranks[FIELD_SALE_PRICE] == RANK_WEAK && offer->filled > 0 &&
        offer->with_fraction == 0)
        finder_release(finder, FIELD_SALE_PRICE);
    if (finder_has(finder, FIELD_SALE_PRICE) || !finder_has(finder, FIELD_PRICE))
        finder_release(finder, FIELD_COMPARE_AT_PRICE);
    return true;
}

static void find_dates(struct finder *finder)
{
    bool has_offers = finder_has(finder, FIELD_SALE_PRICE) || finder_has(finder, FIELD_COMPARE_AT_PRICE);
    /* Edge 0 is the start and 1 the end: in enum field, each end follows its start. */
    for (int edge = 0; edge < 2; edge++) {
        finder_assign_best(finder, FIELD_SALE_STARTS + edge, RANK_WEAK);
        finder_assign_best(finder, FIELD_STARTS_AT + edge, RANK_WEAK);
        if (!has_offers || finder_has(finder, FIELD_SALE_STARTS + edge) ||
            finder_has(finder, FIELD_STARTS_AT + edge) ||
            !finder_may_choose(finder, FIELD_SALE_STARTS + edge))
            continue;
        /* A plain "From" or "To" may date anything, so it is used only for an offer, never for a price. */
        for (int i = 0; i < finder->count && !finder_has(finder, FIELD_SALE_STARTS + edge); i++)
            if (finder_score(finder, FIELD_STARTS_AT + edge, i, RANK_LAST_RESORT))
                finder_assign(finder, FIELD_SALE_STARTS + edge, i);
    }
}

/* "Quantity" means the stock on hand as often as the pack size. So a column of bare numbers is used only if
 * its header is clear, or a unit column supports it. */
static void find_pack_size(struct finder *finder)
{
    const struct column_stats *stats = finder->columns->stats;
    finder_assign_best(finder, FIELD_QUANTITY, RANK_LAST_RESORT);
    finder_assign_best(finder, FIELD_UNIT, RANK_WEAK);
    int unit = finder_column_of(finder, FIELD_UNIT);
    int size = finder_column_of(finder, FIELD_QUANTITY);
    bool size_has_units = size != NO_COLUMN && stats[size].with_digits > stats[size].numeric;
    bool unit_has_sizes = unit != NO_COLUMN && stats[unit].with_digits * 2 > stats[unit].filled;
    if (unit_has_sizes && !size_has_units && finder_may_choose(finder, FIELD_UNIT) &&
        finder_may_choose(finder, FIELD_QUANTITY)) {
        finder_release(finder, FIELD_QUANTITY);
        finder_release(finder, FIELD_UNIT);
        finder_assign(finder, FIELD_QUANTITY, unit);
    } else if (size != NO_COLUMN && !size_has_units && finder->columns->origin == ORIGIN_OTHER) {
        int rank = stats[size].header.ranks[FIELD_QUANTITY];
        bool has_evidence =
            unit != NO_COLUMN &&
            (stats[unit].small_units > 0 || (rank == RANK_WEAK && finder_has(finder, FIELD_UNIT_PRICE)));
        if (rank < RANK_GOOD && !has_evidence && (stats[size].numeric > 0 || rank == RANK_LAST_RESORT))
            finder_release(finder, FIELD_QUANTITY);
    }
    if (!finder_has(finder, FIELD_QUANTITY))
        finder_release(finder, FIELD_UNIT);
    finder_assign_best(finder, FIELD_UNIT_PRICE_PER, RANK_WEAK);
    finder_assign_best(finder, FIELD_SOLD_BY_WEIGHT, RANK_WEAK);
}

static void find_texts(struct finder *finder)
{
    finder_assign_best(finder, FIELD_NAME, RANK_WEAK);
    int key = finder_column_of(finder, FIELD_SKU);
    if (!finder_has(finder, FIELD_NAME) && finder_may_choose(finder, FIELD_NAME) && key != NO_COLUMN &&
        finder->columns->stats[key].header.ranks[FIELD_NAME])
        finder_assign(finder, FIELD_NAME, key);
    finder_assign_all(finder, FIELD_VARIANT);
    finder_assign_best(finder, FIELD_PARENT, RANK_WEAK);
    /* Shopify's vendor is the brand; anyone else's is the supplier. */
    finder_assign_best(finder, FIELD_BRAND, finder_has(finder, FIELD_PARENT) ? RANK_LAST_RESORT : RANK_WEAK);
}

/* Refuses a file without a key. A file without prices is accepted only if it has another field to import and
 * no unused column of numbers, which might be the price under an unknown header. */
static bool check_essentials(struct finder *finder)
{
    if (!finder_has(finder, FIELD_SKU))
        return finder_refuse(finder, FIELD_SKU, "no column was recognised as the SKU or barcode");
    if (finder_has(finder, FIELD_PRICE) || finder_has(finder, FIELD_SALE_PRICE) ||
        !finder_may_choose(finder, FIELD_PRICE))
        return true;
    if (finder_column_named(finder, "id") != NO_COLUMN && finder_column_named(finder, "panel") != NO_COLUMN)
        return FAIL(finder->error, ERROR_INVALID,
                    "the file lists tags, not prices; send it to /imports/tags, or use --tags");
    int useful = 0;
    for (int i = 0; i < finder->count; i++) {
        const struct column_stats *stats = &finder->columns->stats[i];
        useful += finder->taken[i] || finder->columns->free_field_of[i];
        if (!finder->taken[i] && (stats->numeric > 0 || stats->with_digits * 2 > stats->filled) &&
            strncmp(finder->sheet->headers[i], FIELDS_PREFIX, strlen(FIELDS_PREFIX)) != 0)
            useful = -finder->count;
    }
    return useful >= 2 || finder_refuse(finder, FIELD_PRICE, "no column was recognised as the shelf price");
}

static void warn(const struct finder *finder)
{
    const char *currency = finder->options->settings.currency;
    for (int i = 0; i < finder->count; i++) {
        const struct column_stats *stats = &finder->columns->stats[i];
        const struct header *header = &stats->header;
        const char *name = finder->sheet->headers[i];
        uint32_t row = finder->sheet->header_number;
        bool is_price =
            i == finder_column_of(finder, FIELD_PRICE) || i == finder_column_of(finder, FIELD_SALE_PRICE);
        if (is_price && header->without_tax)
            problems_add(finder->problems, SEVERITY_WARNING, row, name,
                         "this is a price before tax; shelf prices usually include it");
        if (is_price && header->is_cost)
            problems_add(finder->problems, SEVERITY_WARNING, row, name,
                         "this looks like a cost, not a shelf price");
        if (is_price && header->currency[0] && strcmp(header->currency, currency) != 0)
            problems_add(finder->problems, SEVERITY_WARNING, row, name,
                         "this is in %s, but the store's currency is %s", header->currency, currency);
        if (!finder->taken[i] && header->hints_at_offer && stats->above_zero > 0 &&
            !finder_has(finder, FIELD_SALE_PRICE) && finder_may_choose(finder, FIELD_SALE_PRICE))
            problems_add(
                finder->problems, SEVERITY_WARNING, row, name,
                "this may hold offers and was not read; if it is a price, give it as column.sale_price");
    }
}

/* Chooses the unassigned columns that become the product's `fields`. keep_fields never keeps a cost, since a
 * template or a viewer could show it. */
static void keep_other_columns(struct finder *finder)
{
    for (int i = 0; i < finder->count; i++) {
        const char *name = finder->sheet->headers[i];
        if (finder->taken[i])
            continue;
        if (strncmp(name, FIELDS_PREFIX, strlen(FIELDS_PREFIX)) == 0)
            name += strlen(FIELDS_PREFIX);
        else if (!finder->options->keep_fields || *name == '#' || finder->columns->stats[i].header.is_cost)
            continue;
        if (*name && strlen(name) <= MAX_FIELD_NAME) {
            finder->columns->free_field_of[i] = name;
            finder->columns->has_free_fields = true;
        }
    }
}

static bool has_header(const struct spreadsheet *sheet, const char *header)
{
    for (size_t i = 0; i < sheet->column_count; i++)
        if (strcmp(sheet->headers[i], header) == 0)
            return true;
    return false;
}

static enum origin origin_of(const struct spreadsheet *sheet)
{
    static const char *const answered[] = {"sku", "price", "current_price", "price_source", "labels.total"};
    static const char *const exported[] = {EXPORT_HEADERS};
    bool is_answer = sheet->table.rows_are_objects;
    for (size_t i = 0; i < COUNT_OF(answered) && is_answer; i++)
        is_answer = has_header(sheet, answered[i]);
    if (is_answer)
        return ORIGIN_API;
    for (size_t i = 0; i < COUNT_OF(exported); i++)
        if (i >= sheet->column_count || strcmp(sheet->headers[i], exported[i]) != 0)
            return ORIGIN_OTHER;
    return ORIGIN_EXPORT;
}

/* In another program's spreadsheet these names may mean anything, so they count only in JSON and in an
 * export. keep_fields has been keeping such columns for templates, and still does, unless Inkrail wrote them.
 */
static void find_exact_names(struct finder *finder)
{
    struct columns *columns = finder->columns;
    if (columns->origin == ORIGIN_OTHER && !finder->sheet->table.rows_are_objects)
        return;
    bool are_ours =
        columns->origin != ORIGIN_OTHER && has_header(finder->sheet, field_names[FIELD_MULTI_BUY_ENDS]);
    for (enum field field = FIELD_CATEGORY; field < FIELD_COUNT; field++) {
        for (int i = 0; i < finder->count && finder_may_choose(finder, field) && !finder_has(finder, field);
             i++) {
            if (finder->taken[i] || strcmp(finder->sheet->headers[i], field_names[field]) != 0)
                continue;
            finder_assign(finder, field, i);
            if (are_ours)
                columns->free_field_of[i] = NULL;
        }
    }
    if (!finder_has(finder, FIELD_CARD_PRICE))
        finder_release(finder, FIELD_CONDITION);
}

static bool find_all(struct finder *finder)
{
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const char *given = finder->options->columns[field];
        if (given && *given && !finder_assign_given(finder, field, given))
            return false;
    }
    /* A barcode column that was given as the key is still the barcode. */
    int key = finder_column_of(finder, FIELD_SKU);
    if (key != NO_COLUMN && finder_may_choose(finder, FIELD_GTIN) &&
        finder->columns->stats[key].header.ranks[FIELD_GTIN])
        finder_assign(finder, FIELD_GTIN, key);

    bool found = find_key(finder);
    find_texts(finder);
    found = found && find_prices(finder);
    find_dates(finder);
    find_pack_size(finder);
    keep_other_columns(finder);
    find_exact_names(finder);
    return found && check_essentials(finder);
}

bool columns_find(const struct spreadsheet *sheet, const struct import_options *options,
                  struct columns *columns, struct problems *problems, struct error *error)
{
    *columns = (struct columns){
        .stats = column_stats_collect(sheet),
        .free_field_of = xcalloc(sheet->column_count, sizeof *columns->free_field_of),
        .origin = origin_of(sheet),
    };
    for (enum field field = 0; field < FIELD_COUNT; field++)
        for (int i = 0; i < MAX_COLUMNS_PER_FIELD; i++)
            columns->of[field][i] = NO_COLUMN;
    bool *taken = xcalloc(sheet->column_count, sizeof *taken);
    struct finder finder = {sheet, options, columns, taken, (int)sheet->column_count, problems, error};
    bool found = find_all(&finder);
    if (found)
        warn(&finder);
    free(taken);
    return found;
}

json_t *columns_json(const struct columns *columns, const struct spreadsheet *sheet)
{
    json_t *object = json_object();
    for (enum field field = 0; columns->stats && field < FIELD_COUNT; field++)
        if (columns->of[field][0] != NO_COLUMN)
            json_object_set_new(object, field_names[field],
                                json_string(sheet->headers[columns->of[field][0]]));
    return object;
}

void columns_free(struct columns *columns)
{
    free(columns->stats);
    free(columns->free_field_of);
}
