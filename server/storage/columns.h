/* Helpers for tables with many columns, in which NULL stands for "none". For the files of server/storage/. */
#pragma once

#include <string.h>

#include "server/storage/db.h"
#include "server/storage/product.h"

static inline struct db_value db_amount(int64_t amount)
{
    return db_int_if(amount != NO_AMOUNT, amount);
}

static inline struct db_value db_int_or_null(int64_t number)
{
    return db_int_if(number != 0, number);
}

static inline struct db_value db_text_or_null(const char *text)
{
    return db_text(*text ? text : NULL);
}

/* Reads a row's columns from left to right. Start from {.row}. */
struct columns_reader {
    struct row *row;
    int column;
};

/* 0 for NULL. */
static inline int64_t next_int(struct columns_reader *columns)
{
    return row_int(columns->row, columns->column++);
}

static inline int64_t next_amount(struct columns_reader *columns)
{
    bool absent = row_is_null(columns->row, columns->column);
    int64_t amount = next_int(columns);
    return absent ? NO_AMOUNT : amount;
}

/* "" for NULL. The text is the row's. */
static inline const char *next_text(struct columns_reader *columns)
{
    const char *text = row_text(columns->row, columns->column++);
    return text ? text : "";
}

static inline void copy_next_text(struct columns_reader *columns, char *text, size_t size)
{
    const char *stored = next_text(columns);
    size_t length = strnlen(stored, size - 1);
    memcpy(text, stored, length);
    text[length] = '\0';
}
