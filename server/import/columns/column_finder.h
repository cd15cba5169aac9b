/* The means by which columns.c hands a sheet's columns out to fields. */
#pragma once

#include "server/import/columns/columns.h"

/* Borrows everything. */
struct finder {
    const struct spreadsheet *sheet;
    const struct import_options *options;
    struct columns *columns;
    bool *taken;
    int count;
    struct problems *problems;
    struct error *error;
};

/* The first column of a field, or NO_COLUMN. */
int finder_column_of(const struct finder *finder, enum field field);
bool finder_has(const struct finder *finder, enum field field);

/* False when the caller has spoken for the field. */
bool finder_may_choose(const struct finder *finder, enum field field);

/* In a file without rows, every column counts as filled. */
bool finder_is_filled(const struct finder *finder, int column);
int finder_column_named(const struct finder *finder, const char *name);

/* How many free columns could hold the field. */
int finder_candidates(const struct finder *finder, enum field field);

/* 0 for a column that is taken, or whose header ranks below `least`. */
int finder_score(const struct finder *finder, enum field field, int column, enum rank least);
void finder_assign(struct finder *finder, enum field field, int column);

/* Undoes a choice that the caller did not make. */
void finder_release(struct finder *finder, enum field field);

/* These refuse the file when a choice that matters is in doubt. */
bool finder_assign_given(struct finder *finder, enum field field, const char *given);
bool finder_assign_best(struct finder *finder, enum field field, enum rank least);
void finder_assign_all(struct finder *finder, enum field field);

/* These fill in the error, with the headers and the option to give, and return false. */
bool finder_refuse(const struct finder *finder, enum field field, const char *cause);
bool finder_refuse_between(const struct finder *finder, enum field field, int first, int second);
