/* For commands that work on a data folder directly, whether or not its gateway is running. */
#pragma once

#include "server/base/flags.h"
#include "server/storage/storage.h"

#define DATA_FLAG                                                                                            \
    {                                                                                                        \
        "data", "DIR", "The gateway's data folder", .required = true                                         \
    }

/* A new path; NULL when the folder has no database. */
char *local_database(const struct flags *flags, struct error *error);

/* Runs one write job, and returns after its commit. */
bool local_write(const struct flags *flags, storage_job job, void *context, struct error *error);
