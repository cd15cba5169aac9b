/* The records that a file's rows become, and the list that holds them. price_list.h reads and frees it. */
#pragma once

#include "server/catalog/change.h"
#include "server/import/columns/columns.h"
#include "server/import/rows/arena.h"
#include "server/import/rows/file_currencies.h"

enum record_state {
    RECORD_GOOD,
    RECORD_UNPRICED, /* Has no price, but may add barcodes to another row of its product. */
    RECORD_BAD,      /* Has a readable SKU, but a value that is not. */
};

/* Given only by a row that also has the price that it ends. */
struct stated_end {
    bool is_given;
    int64_t at; /* 0 for no end. */
};

enum record_date {
    RECORD_STARTS,
    RECORD_ENDS,
    RECORD_CARD_PRICE_ENDS,
    RECORD_MULTI_BUY_ENDS,
    RECORD_DATE_COUNT,
};

struct price_record {
    struct product_change change;
    struct stated_end card_price_end, multi_buy_end;
    uint32_t row; /* The first of the rows that it stands for. */
    uint32_t row_count;
    enum record_state state;              /* RECORD_GOOD in every list that has been read. */
    bool lacks_name;                      /* The file has names, but none for this one. */
    bool lacks_offset[RECORD_DATE_COUNT]; /* The date was read in the settings' time zone. */
};

/* 0 for none. */
static inline int64_t price_record_date(const struct price_record *record, enum record_date date)
{
    const int64_t dates[RECORD_DATE_COUNT] = {record->change.starts, record->change.ends,
                                              record->card_price_end.at, record->multi_buy_end.at};
    return dates[date];
}

/* Owns all that it and its records point to. */
struct price_list {
    struct price_record *records; /* One for each product, in the order of their SKUs. */
    size_t count;
    size_t skipped; /* Rows. */
    struct problems problems;
    struct file_currencies currencies;

    struct spreadsheet sheet; /* Without its table, once read. */
    struct columns columns;
    json_t *sample;
    struct arena texts;
};

/* The header of a field's column, or NULL. */
static inline const char *price_list_header(const struct price_list *list, enum field field)
{
    int column = list->columns.of[field][0];
    return column == NO_COLUMN ? NULL : list->sheet.headers[column];
}
