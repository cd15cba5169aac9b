/* Reads numbers as people write them: "1.234,50 €", "$3", ",99", "12.-". Safe on any thread; the structs hold
 * no other memory.
 *
 * "1,234" may be about one or about a thousand, and only the rest of its column can tell. So first read every
 * cell and collect number_evidence, then resolve each number with the column's mark. */
#pragma once

#include "server/catalog/money.h"

enum decimal_mark {
    MARK_UNKNOWN,
    MARK_POINT,
    MARK_COMMA,
};

struct written_number {
    char digits[MONEY_TEXT_SIZE * 2]; /* With a decimal point, and without thousands marks. */
    enum decimal_mark proven;         /* The decimal mark that the spelling proves, if any. */
    char doubtful_mark;   /* '.' or ',' if the point in `digits` may really mark thousands; else 0. */
    const char *currency; /* As currency_of_word() gives it, or NULL. */
};

/* Reads a cell of a struct table. False when it is not a number. */
bool written_number_read(const char *cell, struct written_number *number);

/* True for an empty cell and for what people write instead, such as "-" and "n/a". */
bool cell_means_empty(const char *cell);

/* True for a number such as 3.85033E+12. */
bool has_exponent(const char *text);

/* What a column's numbers prove about its decimal mark. Start from {0}. */
struct number_evidence {
    bool point;
    bool comma;
    bool doubtful_point;
    bool doubtful_comma;
    bool doubtful_fraction; /* A doubtful number did not end in 000. */
};

void number_evidence_add(struct number_evidence *evidence, const struct written_number *number);

/* The column's decimal mark, or MARK_UNKNOWN. `decimals` is the currency's, or -1 for numbers that are not
 * money. */
enum decimal_mark number_evidence_mark(const struct number_evidence *evidence, int decimals);

/* Applies the column's mark to a doubtful number, leaving `digits` fit for money_parse(). False when it stays
 * in doubt. */
bool written_number_resolve(struct written_number *number, enum decimal_mark mark);
