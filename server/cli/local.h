/* For commands that work on a data folder directly, whether or not its gateway is running. These block. */
#pragma once

#include "server/base/flags.h"
#include "server/storage/storage.h"

/* The row of a flag table for --data, which the functions below read. */
#define DATA_FLAG                                                                                            \
    {                                                                                                        \
        "data", "DIR", "The gateway's data folder", .required = true                                         \
    }

/* The database's path, which the caller frees; NULL when it cannot be read. */
char *local_database(const struct flags *flags, struct error *error);

/* Runs one write job, as the account that runs the command, and returns after its commit. */
bool local_write(const struct flags *flags, storage_job job, void *context, struct error *error);

/* Adds a change of files that has been made to the audit trail, if the folder has one. The change stands
 * whether or not that works, so a failure only prints a warning. */
void local_audit(const struct flags *flags, const char *action, const char *subject);
