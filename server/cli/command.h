/* A command of `inkrail`. Each file NAME_command.c defines one, in static memory, and commands.c lists
 * them. main.c deals with --help, flags from the environment and exit codes. */
#pragma once

#include "server/base/flags.h"

struct command {
    const char *name;
    const char *summary;   /* One line, for `inkrail --help`. */
    const char *arguments; /* Like "FILE" or "add|list [NAME]"; NULL when it takes none. */
    const char *help;      /* More for `inkrail NAME --help`, or NULL. */
    size_t min_arguments;
    size_t max_arguments;
    const struct flag *flags;
    bool calls_gateway; /* Adds the flags that client_open() reads. */
    bool runs_gateway;  /* Adds the flags of the gateway's services. */

    /* On failure the message is printed, and the exit code is 1, or 2 for ERROR_USAGE. */
    bool (*run)(const struct flags *flags, struct error *error);
};

/* Every command, in the order of `inkrail --help`, ending with NULL. */
extern const struct command *const commands[];
