#include "server/cli/local.h"

#include "server/gateway/data_folder.h"
#include "server/storage/audit.h"

#include <pwd.h>
#include <unistd.h>

/* "cli:" and the account that runs the command. The caller frees it. */
static char *actor(void)
{
    const char *before_sudo = getenv("SUDO_USER");
    const struct passwd *account = getpwuid(getuid());
    if (before_sudo && *before_sudo)
        return xasprintf("cli:%s", before_sudo);
    return account ? xasprintf("cli:%s", account->pw_name) : xasprintf("cli:%u", getuid());
}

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
    char *name = actor();
    bool ok = storage && storage_write_now_as(storage, &(struct author){.name = name}, job, context, error);
    free(name);
    if (storage)
        storage_close(storage);
    uv_run(&loop, UV_RUN_DEFAULT);
    uv_loop_close(&loop);
    free(path);
    return ok;
}

void local_audit(const struct flags *flags, const char *action, const char *subject)
{
    char *path = local_database(flags, NULL);
    char *name = actor();
    struct error error;
    if (path && !storage_audit_in_file(path, name, action, subject, &error))
        fprintf(stderr, "This is missing from the audit trail: %s\n", error.message);
    free(name);
    free(path);
}
