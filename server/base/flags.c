#include "server/base/flags.h"

#include "server/base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

struct entry {
    const char *name; /* Borrowed from the flag's table; "" for an argument. */
    char *value;
};

struct flags {
    struct entry *entries;
    size_t count;
    size_t capacity;
};

static void add(struct flags *flags, const char *name, const char *value, size_t length)
{
    flags->entries = xgrow(flags->entries, &flags->capacity, flags->count + 1, sizeof *flags->entries);
    flags->entries[flags->count++] = (struct entry){name, xstrndup(value, length)};
}

const char *flags_nth(const struct flags *flags, const char *name, size_t index)
{
    for (size_t i = 0; i < flags->count; i++) {
        if (strcmp(flags->entries[i].name, name) == 0 && index-- == 0)
            return flags->entries[i].value;
    }
    return NULL;
}

const char *flags_text(const struct flags *flags, const char *name)
{
    return flags_nth(flags, name, 0);
}

const char *flags_argument(const struct flags *flags, size_t index)
{
    return flags_nth(flags, "", index);
}

static bool is_true(const char *value)
{
    return strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
}

bool flags_switch(const struct flags *flags, const char *name)
{
    const char *value = flags_text(flags, name);
    return value && is_true(value);
}

bool flags_int(const struct flags *flags, const char *name, int64_t min, int64_t max, int64_t *value,
               struct error *error)
{
    const char *text = flags_text(flags, name);
    if (text && !number_parse(text, min, max, value))
        return FAIL(error, ERROR_USAGE, "--%s: must be a whole number from %" PRId64 " to %" PRId64, name,
                    min, max);
    return true;
}

static const struct flag *find(const struct flag *const tables[], const char *name, size_t length)
{
    for (; *tables; tables++) {
        for (const struct flag *flag = *tables; flag->name; flag++) {
            if (strlen(flag->name) == length && memcmp(flag->name, name, length) == 0)
                return flag;
        }
    }
    return NULL;
}

static bool set(struct flags *flags, const struct flag *flag, const char *value, size_t length,
                struct error *error)
{
    if (!flag->repeats && flags_text(flags, flag->name))
        return FAIL(error, ERROR_USAGE, "--%s is given twice", flag->name);
    if (length == 0)
        return FAIL(error, ERROR_USAGE, "--%s needs a value", flag->name);
    if (!flag->value && !is_true(value) && strcmp(value, "0") != 0 && strcmp(value, "false") != 0)
        return FAIL(error, ERROR_USAGE, "--%s: must be 1, true, 0 or false", flag->name);
    add(flags, flag->name, value, length);
    return true;
}

static bool parse_command_line(struct flags *flags, const struct flag *const tables[],
                               char *const arguments[], struct error *error)
{
    bool flags_ended = false;
    for (; *arguments; arguments++) {
        const char *word = *arguments;
        if (flags_ended || word[0] != '-' || !word[1]) {
            add(flags, "", word, strlen(word));
            continue;
        }
        if (strcmp(word, "--") == 0) {
            flags_ended = true;
            continue;
        }
        size_t length = strcspn(word, "=");
        const struct flag *flag = word[1] == '-' ? find(tables, word + 2, length - 2) : NULL;
        if (!flag)
            return FAIL(error, ERROR_USAGE, "unknown flag %.*s", (int)length, word);
        const char *value = "1";
        if (word[length])
            value = word + length + 1;
        else if (flag->value)
            value = arguments[1] && strncmp(arguments[1], "--", 2) != 0 ? *++arguments : "";
        if (!set(flags, flag, value, strlen(value), error))
            return false;
    }
    return true;
}

static const char *environment_value(const struct flag *flag)
{
    char *name = xasprintf("INKRAIL_%s", flag->name);
    for (char *c = name; *c; c++)
        *c = *c == '-' ? '_' : (char)toupper((unsigned char)*c);
    const char *value = getenv(name);
    free(name);
    return value && *value ? value : NULL;
}

static bool apply_environment_or_default(struct flags *flags, const struct flag *flag, struct error *error)
{
    if (flags_text(flags, flag->name))
        return true;
    const char *value = environment_value(flag);
    value = value ? value : flag->fallback;
    if (!value && flag->required)
        return FAIL(error, ERROR_USAGE, "--%s %s is required", flag->name, flag->value);
    while (value && *value) {
        size_t length = strcspn(value, flag->repeats ? "," : "");
        if (!set(flags, flag, value, length, error))
            return false;
        value += length;
        if (*value == ',')
            value += 1 + strspn(value + 1, " ");
    }
    return true;
}

struct flags *flags_parse(const struct flag *const tables[], char *const arguments[], struct error *error)
{
    struct flags *flags = xcalloc(1, sizeof *flags);
    bool ok = parse_command_line(flags, tables, arguments, error);
    for (; ok && *tables; tables++) {
        for (const struct flag *flag = *tables; ok && flag->name; flag++)
            ok = apply_environment_or_default(flags, flag, error);
    }
    if (ok)
        return flags;
    flags_free(flags);
    return NULL;
}

void flags_print_help(const struct flag *const tables[], FILE *out)
{
    for (; *tables; tables++) {
        for (const struct flag *flag = *tables; flag->name; flag++) {
            char *usage = xasprintf("--%s %s", flag->name, flag->value ? flag->value : "");
            /* The column fits the longest flag with its value. */
            fprintf(out, "  %-26s %s", usage, flag->help);
            free(usage);
            if (flag->fallback)
                fprintf(out, " (default %s)", flag->fallback);
            fprintf(out, "%s%s\n", flag->required ? " (required)" : "", flag->repeats ? " (repeatable)" : "");
        }
    }
}

void flags_free(struct flags *flags)
{
    if (!flags)
        return;
    for (size_t i = 0; i < flags->count; i++)
        free(flags->entries[i].value);
    free(flags->entries);
    free(flags);
}
