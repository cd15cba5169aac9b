/* A device's violations: things its firmware did that real hardware does not allow or would get wrong,
 * such as writing flash that has not been erased. Tests require that there are none. */
#pragma once

#include <stddef.h>

#define SIM_VIOLATIONS_KEPT 16

/* Starts zeroed, and owns its messages. Only the first few are kept, but all are counted. */
struct sim_violations {
    size_t total;
    size_t kept;
    char **messages;
};

/* A message begins with its kind and a colon: "busy: command 24 while BUSY". */
void sim_violations_add(struct sim_violations *violations, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Frees the messages and resets the counts. */
void sim_violations_clear(struct sim_violations *violations);
