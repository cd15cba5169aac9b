/* The gateway's one error convention: a function that can fail takes a `struct error *` last, and
 * returns false or NULL after filling it. The caller owns the struct; it holds no other memory. */
#pragma once

#include "server/base/alloc.h"

#include <stdbool.h>
#include <stddef.h>

/* The comments give the HTTP status that the API answers with. */
enum error_kind {
    ERROR_NONE,
    ERROR_MALFORMED,    /* 400: cannot be parsed */
    ERROR_UNAUTHORIZED, /* 401 */
    ERROR_FORBIDDEN,    /* 403 */
    ERROR_NOT_FOUND,    /* 404 */
    ERROR_WRONG_METHOD, /* 405 */
    ERROR_CONFLICT,     /* 409: clashes with what is stored */
    ERROR_PRECONDITION, /* 412 */
    ERROR_TOO_LARGE,    /* 413: past a stated limit */
    ERROR_UNSUPPORTED,  /* 415: a format that we do not read */
    ERROR_INVALID,      /* 422: well-formed, but a value is wrong */
    ERROR_RATE_LIMITED, /* 429 */
    ERROR_INTERNAL,     /* 500 */
    ERROR_UNAVAILABLE,  /* 503: try again later */
    ERROR_DISK_FULL,    /* 507 */
    ERROR_USAGE,        /* A wrong command line: exit code 2. */
};

enum {
    ERROR_FIELD_SIZE = 101, /* The longest name that an input may give a field is 100 bytes. */
    ERROR_MAX_ENTRIES = 2,  /* No input has more arrays within arrays than layouts[2].elements[0]. */
};

/* One entry of an array in the input, such as layouts[2]. */
struct error_entry {
    const char *array; /* NULL while the slot is unused. */
    size_t index;
};

/* The message is for people, and may quote their own text. Code must look at the other members instead. */
struct error {
    enum error_kind kind;
    char message[1024];                            /* Always valid UTF-8. */
    char field[ERROR_FIELD_SIZE];                  /* The field at fault, or "" if none was named. */
    struct error_entry entries[ERROR_MAX_ENTRIES]; /* The entries that hold the fault, innermost first. */
};

/* `error` may be NULL when the caller does not care why. */
void error_set(struct error *error, enum error_kind kind, const char *format, ...) PRINTF_LIKE(3);

/* For a fault in one field of the input. The message becomes "FIELD: " and the formatted cause. */
void error_set_field(struct error *error, enum error_kind kind, const char *field, const char *format, ...)
    PRINTF_LIKE(4);

/* Appends ": " and errno's text, and takes the kind from errno. */
void error_set_errno(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts context before the message, as in error_prefix(error, "%s: ", path). Clears `field` and `entries`,
 * which described the inner input and would mislead about the outer one. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Records that the fault lies within an entry of an array, and puts "ARRAY[INDEX]" and the formatted text
 * before the message. Keeps `field`. `array` is not copied, so pass a string literal. */
void error_prefix_entry(struct error *error, const char *array, size_t index, const char *format, ...)
    PRINTF_LIKE(4);

/* The entry of `array` that holds the fault, or NULL. Points into `error`. */
const struct error_entry *error_entry_of(const struct error *error, const char *array);

/* The setters above, yielding false: `return FAIL_FIELD(error, ERROR_INVALID, "price", "is negative");` */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), error_false())
#define FAIL_FIELD(error, ...) (error_set_field(error, __VA_ARGS__), error_false())
#define FAIL_ERRNO(error, ...) (error_set_errno(error, __VA_ARGS__), error_false())
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), error_false())
#define FAIL_IN_ENTRY(error, ...) (error_prefix_entry(error, __VA_ARGS__), error_false())

static inline bool error_false(void)
{
    return false;
}
