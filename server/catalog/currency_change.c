#include "server/catalog/currency_change.h"

#include "server/catalog/book/stored_book.h"
#include "server/catalog/money.h"
#include "server/catalog/schedule.h"
#include "server/catalog/search.h"
#include "server/storage/products.h"

enum {
    CONVERSION_BATCH = 1000 /* SKUs read at a time, which bounds memory. */
};

/* Entries keep the decimals of their day, and are converted as they are read. */
static bool convert_product(struct catalog_write *write, int old_decimals, const char *sku,
                            struct error *error)
{
    int decimals = write->settings.decimals;
    struct product product;
    struct price_book book;
    if (!storage_product(write->db, sku, &product))
        return true;
    book_load(write->db, &product, old_decimals, &book);
    book_advance(&book, write->now);
    bool is_exact = book_convert(&book, decimals) &&
                    money_convert_down(&product.details.deposit, old_decimals, decimals) &&
                    money_convert_down(&product.details.anchor_price, old_decimals, decimals);
    struct history_prices prices = history_prices_of(&book);
    book_free(&book);
    if (!is_exact)
        return FAIL_FIELD(error, ERROR_CONFLICT, "currency",
                          "product \"%s\" has an amount that %s, with %d decimals, cannot hold; "
                          "change or delete it first",
                          sku, write->settings.currency, decimals);
    if (decimals != old_decimals) {
        char search[SEARCH_TEXT_SIZE];
        search_text_of(&product, search);
        storage_set_product_details(write->db, &product, search);
    }
    catalog_record_prices(write, sku, &prices, false);
    return true;
}

bool catalog_change_currency(struct catalog_write *write, const struct catalog_settings *new,
                             struct error *error)
{
    int old_decimals = write->settings.decimals;
    write->settings = *new;
    json_t *skus = storage_skus(write->db, "", CONVERSION_BATCH);
    bool converted = true;
    while (converted && json_array_size(skus) > 0) {
        const char *sku = NULL;
        for (size_t i = 0; converted && i < json_array_size(skus); i++) {
            sku = json_string_value(json_array_get(skus, i));
            converted = convert_product(write, old_decimals, sku, error);
        }
        json_t *next = storage_skus(write->db, sku, CONVERSION_BATCH);
        json_decref(skus);
        skus = next;
    }
    json_decref(skus);
    return converted;
}
