#include "server/catalog/search.h"

#include <stdio.h>
#include <string.h>

#include "server/catalog/fold.h"
#include "server/catalog/gtin.h"

/* A search text is lines: the SKU, the name, the brand, and each barcode in the form of gtin_key(). */
#define BARCODE_LINE "\n#"

/* Sorts before every SKU, since none starts with a space. */
#define BEFORE_ALL " "

enum {
    MAX_WORDS = 16, /* Further words of a query are ignored. */
    QUERY_SIZE = 1024,
    /* For each of the SKU, name and brand. The rest of SEARCH_TEXT_SIZE holds MAX_GTIN_COUNT barcodes. */
    TEXT_ROOM = 2000,
};

struct search {
    const struct product_query *query;
    char folded[QUERY_SIZE];
    const char *words[MAX_WORDS];
    size_t word_count;
    const char *first; /* The SKU that goes before the others, or NULL. */
    struct product_page page;
};

void search_text_of(const struct product *product, char text[SEARCH_TEXT_SIZE])
{
    const char *const parts[] = {product->sku, product->details.name, product->details.brand};
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (i > 0)
            text[length++] = '\n';
        length += fold_text(parts[i], text + length, TEXT_ROOM);
    }
    const char *codes = product->details.gtins;
    for (char code[GTIN_SIZE]; gtin_list_next(&codes, code);) {
        char key[GTIN_SIZE];
        if (!gtin_key(code, key))
            continue;
        length += (size_t)sprintf(text + length, BARCODE_LINE "%s", key);
        if (!strstr(key, code)) /* A UPC-E, which people also type as it is printed. */
            length += (size_t)sprintf(text + length, " %s", code);
    }
}

static void split_words(struct search *search)
{
    char *rest;
    fold_text(search->query->words ? search->query->words : "", search->folded, sizeof search->folded);
    for (char *word = strtok_r(search->folded, " \t\n", &rest); word && search->word_count < MAX_WORDS;
         word = strtok_r(NULL, " \t\n", &rest))
        search->words[search->word_count++] = word;
}

/* SQL filters by one word, and the longest is likely to match the fewest products. */
static const char *longest_word(const struct search *search)
{
    const char *longest = "";
    for (size_t i = 0; i < search->word_count; i++)
        if (strlen(search->words[i]) > strlen(longest))
            longest = search->words[i];
    return longest;
}

static void add_match(struct search *search, const char *sku)
{
    struct product_page *page = &search->page;
    size_t count = json_array_size(page->skus);
    if (count < (size_t)search->query->limit)
        json_array_append_new(page->skus, json_string(sku));
    /* The page holds only the exact match, which is out of SKU order, so the next starts from the top. */
    else if (!page->next && count == 1 && search->first && !search->query->after)
        page->next = BEFORE_ALL;
    else if (!page->next)
        page->next = json_string_value(json_array_get(page->skus, count - 1));
}

static void check_product(void *context, const char *sku, const char *text)
{
    struct search *search = context;
    for (size_t i = 0; i < search->word_count; i++)
        if (!strstr(text, search->words[i]))
            return;
    if (search->first && strcmp(sku, search->first) == 0)
        return;
    search->page.total++;
    if (!search->query->after || strcmp(sku, search->query->after) > 0)
        add_match(search, sku);
}

static void put_first(struct db *db, struct search *search, const char *sku)
{
    if (!storage_product_passes(db, sku, &search->query->filter))
        return;
    search->first = sku;
    search->page.total++;
    if (!search->query->after)
        add_match(search, sku);
}

static struct product_page list_all(struct db *db, const struct product_query *query)
{
    struct product_page page = {
        .skus = storage_skus(db, query->after ? query->after : "", query->limit + 1),
        .total = storage_product_count(db),
    };
    if (json_array_remove(page.skus, (size_t)query->limit) == 0)
        page.next = json_string_value(json_array_get(page.skus, (size_t)query->limit - 1));
    return page;
}

struct product_page catalog_search(struct db *db, const struct product_query *query)
{
    struct search search = {.query = query};
    split_words(&search);
    if (search.word_count == 0 && !query->code && !product_filter_is_set(&query->filter))
        return list_all(db, query);

    search.page.skus = json_array();
    if (query->code || query->words)
        put_first(db, &search, query->code ? query->code : query->words);
    char barcode[sizeof BARCODE_LINE + GTIN_SIZE] = BARCODE_LINE;
    if (!query->code)
        storage_find_products(db, longest_word(&search), &query->filter, check_product, &search);
    else if (gtin_key(query->code, barcode + strlen(BARCODE_LINE)))
        storage_find_products(db, barcode, &query->filter, check_product, &search);
    return search.page;
}
