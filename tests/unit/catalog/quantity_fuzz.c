/* Pack sizes, and every unit price that follows from one. */
#include "server/catalog/money.h"
#include "server/catalog/reference_prices.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size);
    struct quantity quantity;
    if (quantity_parse(text, size % 2, &quantity) && quantity.size <= 0)
        abort();
    struct product_details details = {.quantity = text, .unit_price_per = ""};
    struct catalog_settings settings = {.decimals = 2, .rules = size % (RULES_AU + 1)};
    struct unit_price unit =
        unit_price_of(size % 3 ? 199 : MONEY_MAX, &no_reference_prices.unit, &details, &settings);
    if (unit.amount != NO_AMOUNT && (unit.amount <= 0 || !unit.per))
        abort();
    own_unit_price_measure(1990, MONEY_MAX, &details, &settings);
    free(text);
    return 0;
}
