#include "server/base/log.h"

#include "server/base/buffer.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *const level_names[] = {"debug", "info", "warn", "error"};
static enum log_level lowest_level = LOG_LEVEL_INFO;

bool log_set_level(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(level_names); i++) {
        if (strcmp(name, level_names[i]) == 0) {
            lowest_level = (enum log_level)i;
            return true;
        }
    }
    return false;
}

static bool needs_no_quotes(const char *value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = value[i];
        if (byte <= ' ' || byte >= 0x7F || strchr("\"=\\", byte))
            return false;
    }
    return size > 0;
}

static void add_value(struct buffer *line, const char *value, size_t size)
{
    if (needs_no_quotes(value, size)) {
        buffer_add(line, value, size);
        return;
    }
    buffer_add_byte(line, '"');
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = value[i];
        if (byte == '"' || byte == '\\')
            buffer_printf(line, "\\%c", byte);
        else if (byte < ' ' || byte == 0x7F)
            buffer_printf(line, "\\u%04x", byte);
        else
            buffer_add_byte(line, value[i]);
    }
    buffer_add_byte(line, '"');
}

/* Each value must be quoted by itself, but a va_list cannot be split without knowing its types. So this
 * formats the first field, then the first two, and so on. What each round adds to the text is exactly one
 * field, even if its value holds spaces. */
static void add_fields(struct buffer *line, const char *format, va_list arguments)
{
    size_t done = 0;
    for (size_t end = 0; format[end];) {
        end += 1 + strcspn(format + end + 1, " ");
        char *prefix = xstrndup(format, end);
        char *text;
        va_list copy;
        va_copy(copy, arguments);
        int length = vasprintf(&text, prefix, copy);
        va_end(copy);
        free(prefix);
        if (length < 0)
            return;

        const char *field = text + done + (done > 0);
        const char *equals = strchr(field, '=');
        const char *value = equals ? equals + 1 : field;
        buffer_add_byte(line, ' ');
        buffer_add(line, field, value - field);
        add_value(line, value, strlen(value));
        done = length;
        free(text);
    }
}

void log_write(enum log_level level, const char *message, const char *fields, ...)
{
    if (level < lowest_level)
        return;
    char time[INSTANT_TEXT_SIZE];
    struct buffer line = {0};
    buffer_printf(&line, "time=%s level=%s msg=", instant_format(time, clock_now()), level_names[level]);
    add_value(&line, message, strlen(message));
    if (fields) {
        va_list arguments;
        va_start(arguments, fields);
        add_fields(&line, fields, arguments);
        va_end(arguments);
    }
    buffer_add_byte(&line, '\n');
    utf8_repair(line.data);
    fwrite(line.data, 1, line.size, stderr);
    buffer_free(&line);
}
