#include "server/cli/local.h"

#include "server/gateway/data_folder.h"

#include <unistd.h>

char *local_database(const struct flags *flags, struct error *error)
{
    char *path = xasprintf("%s/" DATABASE_FILE, flags_text(flags, "data"));
    if (access(path, R_OK) == 0)
        return path;
    error_set_errno(error, "cannot read %s, which `inkrail serve` makes", path);
    free(path);
    return NULL;
}

bool local_write(const struct flags *flags, storage_job job, void *context, struct error *error)
{
    char *path = local_database(flags, error);
    if (!path)
        return false;
    uv_loop_t loop;
    uv_loop_init(&loop);
    struct storage *storage = storage_open(&loop, path, NULL, error);
    bool ok = storage && storage_write_now(storage, job, context, error);
    if (storage)
        storage_close(storage);
    uv_run(&loop, UV_RUN_DEFAULT);
    uv_loop_close(&loop);
    free(path);
    return ok;
}
