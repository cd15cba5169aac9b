/* Command-line flags. --some-name can also come from $INKRAIL_SOME_NAME; the command line wins. Parsed
 * flags never change, so any thread may read them. Every text given back lives until flags_free(). */
#pragma once

#include "server/base/error.h"

#include <stdint.h>
#include <stdio.h>

/* Tables of these end with {0}. */
struct flag {
    const char *name;  /* Without the dashes. */
    const char *value; /* What --help calls the value, like "FILE"; NULL for a switch. */
    const char *help;
    const char *fallback; /* The default, if any. */
    bool required;
    bool repeats; /* In the environment, commas separate the values. */
};

struct flags;

/* The value, its default, or NULL. */
const char *flags_text(const struct flags *flags, const char *name);

/* Value number `index` of a flag that repeats; NULL past the last. */
const char *flags_nth(const struct flags *flags, const char *name, size_t index);

/* Whether a flag that takes no value is on. */
bool flags_switch(const struct flags *flags, const char *name);

/* Leaves *value alone when the flag has no value. Fails with ERROR_USAGE, like flags_parse(). */
bool flags_int(const struct flags *flags, const char *name, int64_t min, int64_t max, int64_t *value,
               struct error *error);

/* Argument number `index` among those that are not flags; NULL past the last. */
const char *flags_argument(const struct flags *flags, size_t index);

/* `tables` ends with NULL, and so does `arguments`, which starts after the command's name. The flags'
 * names are borrowed until flags_free(); the arguments are copied. Fails with ERROR_USAGE. */
struct flags *flags_parse(const struct flag *const tables[], char *const arguments[], struct error *error);
void flags_print_help(const struct flag *const tables[], FILE *out);
void flags_free(struct flags *flags);
