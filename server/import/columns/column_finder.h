/* The operations with which columns.c assigns a sheet's columns to fields: scoring a column, choosing the
 * best, and refusing a tie. The rules for each field are in columns.c. */
#pragma once

#include "server/import/columns/columns.h"

/* Borrows everything. */
struct finder {
    const struct spreadsheet *sheet;
    const struct import_options *options;
    struct columns *columns;
    bool *taken; /* By column: it has been assigned to a field. */
    int count;
    struct problems *problems;
    struct error *error;
};

/* The first column of a field, or NO_COLUMN. */
int finder_column_of(const struct finder *finder, enum field field);
bool finder_has(const struct finder *finder, enum field field);

/* False when a column.FIELD option has already decided the field. */
bool finder_may_choose(const struct finder *finder, enum field field);

/* In a file without rows, every column counts as filled. */
bool finder_is_filled(const struct finder *finder, int column);
/* The first column with this header, in any case, or NO_COLUMN. */
int finder_column_named(const struct finder *finder, const char *name);

/* How many free columns could hold the field. */
int finder_candidates(const struct finder *finder, enum field field);

/* How well a column suits a field; higher is better. 0 for a column that is taken, or whose header ranks
 * below `least`. */
int finder_score(const struct finder *finder, enum field field, int column, enum rank least);
void finder_assign(struct finder *finder, enum field field, int column);

/* Takes the field's column away again, unless an option gave it. */
void finder_release(struct finder *finder, enum field field);

/* Assigns the column that an option names. Fails if there is none, or more than one. */
bool finder_assign_given(struct finder *finder, enum field field, const char *given);
/* Assigns the best column, if any. Fails if two with different contents tie for the SKU or for an amount. */
bool finder_assign_best(struct finder *finder, enum field field, enum rank least);
/* Assigns every column that suits the field. */
void finder_assign_all(struct finder *finder, enum field field);

/* These refuse the file: they set an error that lists its headers and the option to give, and return
 * false. */
bool finder_refuse(const struct finder *finder, enum field field, const char *cause);
bool finder_refuse_between(const struct finder *finder, enum field field, int first, int second);
