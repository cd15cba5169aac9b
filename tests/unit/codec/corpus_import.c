#include <string.h>
#include <unistd.h>

#include "server/base/file.h"
#include "server/catalog/label.h"
#include "server/import/price_list.h"
#include "tests/unit/codec/corpus.h"
#include "tests/unit/support/test.h"

#define MAX_FILE_BYTES ((size_t)16 << 20)
#define EARLIER_MS 1760000000000
#define LATER_MS (EARLIER_MS + 86400000)

static bool read_list(const char *name, const struct import_options *options, struct price_list *list)
{
    char *path = xasprintf("../shared/catalogs/%s", name);
    struct buffer file = {0};
    struct error error;
    bool found = access(path, R_OK) == 0;
    if (found &&
        !(file_read(path, MAX_FILE_BYTES, &file, &error) && price_list_read(&file, options, list, &error)))
        fail_msg("%s: %s", name, error.message);
    free(path);
    return found;
}

/* Applies the record as an import does, and returns the product's label. */
static struct label_content label_after(struct corpus *corpus, struct product *product,
                                        struct price_book *book, const struct price_record *record,
                                        const struct change_context *context)
{
    struct change_effect effect = {0};
    struct catalog_label label;
    struct error error;
    if (!product_apply(product, book, &record->change, context, &effect, &error))
        fail_msg("%s: %s", record->change.sku, error.message);
    corpus_own(corpus, effect.fields);
    statement_free(&effect.statement);
    catalog_label_make(product, book, context->settings, &label);
    corpus_own(corpus, label.memory);
    return label.content;
}

static void add_if_changed(struct corpus *corpus, const struct price_record *earlier,
                           const struct price_record *later, const struct catalog_settings *settings)
{
    struct change_context context = {.settings = settings, .author = "import"};
    struct product product;
    product_init(&product, earlier->change.sku);
    struct price_book book;
    book_init(&book, settings->decimals);
    book_advance(&book, EARLIER_MS);
    struct corpus_change change = {.before = label_after(corpus, &product, &book, earlier, &context)};
    book_advance(&book, LATER_MS);
    change.after = label_after(corpus, &product, &book, later, &context);
    book_free(&book);
    if (change.before.price != change.after.price)
        corpus_add(corpus, &change);
}

static int compare_skus(const void *a, const void *b)
{
    return strcmp(((const struct price_record *)a)->change.sku, ((const struct price_record *)b)->change.sku);
}

static struct corpus import_changes(const char *source, const char *earlier_file, const char *later_file)
{
    struct corpus corpus = {.source = source};
    struct import_options options = {0};
    struct price_list earlier = {0}, later = {0};
    struct error error;
    json_t *settings = json_pack("{s:s, s:s}", "locale", "hr-HR", "time_zone", "Europe/Zagreb");
    catalog_settings_from_json(settings, &options.settings);
    json_decref(settings);
    assert_true(import_options_read(NULL, &options, &error));
    if (read_list(earlier_file, &options, &earlier) && read_list(later_file, &options, &later)) {
        for (const struct price_record *record = earlier.records; record < earlier.records + earlier.count;
             record++) {
            const struct price_record *same =
                bsearch(record, later.records, later.count, sizeof *record, compare_skus);
            if (same)
                add_if_changed(&corpus, record, same, &options.settings);
        }
    }
    price_list_free(&earlier);
    price_list_free(&later);
    return corpus;
}

struct corpus corpus_of_konzum(void)
{
    return import_changes("Konzum", "hr-konzum-0204-2025-07-03.csv", "hr-konzum-0204-later.csv");
}

struct corpus corpus_of_lidl(void)
{
    return import_changes("Lidl", "hr-lidl-104-2026-01-22.csv", "hr-lidl-104-2026-01-23.csv");
}
