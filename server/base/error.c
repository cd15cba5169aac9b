#include "server/base/error.h"

#include "server/base/utf8.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Goes through a copy, since an argument or the suffix may be the old message itself. */
static void compose(struct error *error, const char *format, va_list arguments, const char *suffix)
{
    char start[sizeof error->message];
    char whole[sizeof error->message];
    vsnprintf(start, sizeof start, format, arguments);
    snprintf(whole, sizeof whole, "%s%s", start, suffix);
    utf8_repair(whole);
    memcpy(error->message, whole, strlen(whole) + 1);
}

static void prepend(struct error *error, const char *format, ...) PRINTF_LIKE(2);
static void prepend(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(error, format, arguments, error->message);
    va_end(arguments);
}

static void clear_place(struct error *error)
{
    error->field[0] = '\0';
    memset(error->entries, 0, sizeof error->entries);
}

void error_set(struct error *error, enum error_kind kind, const char *format, ...)
{
    if (!error)
        return;
    error->kind = kind;
    clear_place(error);
    va_list arguments;
    va_start(arguments, format);
    compose(error, format, arguments, "");
    va_end(arguments);
}

void error_set_field(struct error *error, enum error_kind kind, const char *field, const char *format, ...)
{
    if (!error)
        return;
    error->kind = kind;
    clear_place(error);
    va_list arguments;
    va_start(arguments, format);
    compose(error, format, arguments, "");
    va_end(arguments);
    prepend(error, "%s: ", field);
    snprintf(error->field, sizeof error->field, "%s", field);
    utf8_repair(error->field);
}

void error_set_errno(struct error *error, const char *format, ...)
{
    if (!error)
        return;
    error->kind = errno == ENOSPC || errno == EDQUOT || errno == EFBIG ? ERROR_DISK_FULL : ERROR_INTERNAL;
    char cause[128];
    snprintf(cause, sizeof cause, ": %s", strerror(errno));
    clear_place(error);
    va_list arguments;
    va_start(arguments, format);
    compose(error, format, arguments, cause);
    va_end(arguments);
}

void error_prefix(struct error *error, const char *format, ...)
{
    if (!error)
        return;
    clear_place(error);
    va_list arguments;
    va_start(arguments, format);
    compose(error, format, arguments, error->message);
    va_end(arguments);
}

void error_prefix_entry(struct error *error, const char *array, size_t index, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    compose(error, format, arguments, error->message);
    va_end(arguments);
    prepend(error, "%s[%zu]", array, index);
    for (size_t i = 0; i < ERROR_MAX_ENTRIES; i++) {
        if (!error->entries[i].array) {
            error->entries[i] = (struct error_entry){array, index};
            return;
        }
    }
}

const struct error_entry *error_entry_of(const struct error *error, const char *array)
{
    for (size_t i = 0; i < ERROR_MAX_ENTRIES && error->entries[i].array; i++)
        if (strcmp(error->entries[i].array, array) == 0)
            return &error->entries[i];
    return NULL;
}
