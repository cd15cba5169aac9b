#include "sim/app/log.h"

#include <stdarg.h>
#include <stdio.h>

void sim_log(const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7F)
            *c = ' ';
    fprintf(stderr, "inkrail-sim: %s\n", line);
}
