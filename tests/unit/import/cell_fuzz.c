/* One cell as an amount, a date, a barcode, a header and a file's name. */
#include <string.h>

#include "server/base/utf8.h"
#include "server/import/past/list_key.h"
#include "server/import/values/amount.h"
#include "server/import/values/barcodes.h"
#include "server/import/values/date.h"
#include "server/import/vocabulary/header.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* An amount must read the same when it is written out again. */
static void try_amount(const char *cell, enum decimal_mark mark)
{
    struct written_number number;
    int64_t amount;
    int64_t again;
    char text[MONEY_TEXT_SIZE];
    if (!written_number_read(cell, &number) || !written_number_resolve(&number, mark) ||
        money_parse(number.digits, 2, &amount) != MONEY_OK)
        return;
    if (!written_number_read(money_format(amount, 2, text), &number) ||
        money_parse(number.digits, 2, &again) != MONEY_OK || again != amount)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *cell = xstrndup((const char *)data, size);
    utf8_repair(cell);
    try_amount(cell, size % 3);

    struct written_date date;
    int64_t instant;
    if (written_date_read(cell, &date) &&
        written_date_instant(&date, size % 3, size % 2, "Asia/Tehran", &instant) == DATE_OK && instant < 0)
        abort();

    struct buffer barcodes = {0};
    barcodes_add(&barcodes, cell, size % 2);
    if (barcodes.size > 0 && strspn(barcodes.data, "0123456789 ") != barcodes.size)
        abort();
    buffer_free(&barcodes);
    header_is_known(cell);
    char *key = list_key(cell);
    free(list_key_before(key));
    free(key);
    free(cell);
    return 0;
}
