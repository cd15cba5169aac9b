/* `inkrail backup`: copies the database. */
#include "server/backup/backups.h"
#include "server/cli/command.h"
#include "server/cli/local.h"
#include "server/storage/backup.h"

static bool back_up_in_data_folder(const struct flags *flags, const char *database, struct error *error)
{
    const char *data_dir = flags_text(flags, "data");
    json_t *backup = backups_make(data_dir, database, "manual", error);
    if (!backup)
        return false;
    const char *name = json_string_value(json_object_get(backup, "name"));
    local_audit(flags, "backup.made", name);
    printf("%s/" BACKUPS_FOLDER "/%s\n", data_dir, name);
    json_decref(backup);
    return true;
}

static bool run(const struct flags *flags, struct error *error)
{
    const char *file = flags_argument(flags, 0);
    char *database = local_database(flags, error);
    bool ok = database &&
              (file ? storage_backup(database, file, error) : back_up_in_data_folder(flags, database, error));
    if (ok && file) {
        local_audit(flags, "backup.made", file);
        puts(file);
    }
    free(database);
    return ok;
}

const struct command backup_command = {
    .name = "backup",
    .summary = "Copy the database to one file, also while the gateway runs",
    .arguments = "[FILE]",
    .help = "Without FILE the copy goes into DIR/backups. Its path is printed.\n"
            "It holds every tag's key, so keep it as safe as the gateway itself.",
    .max_arguments = 1,
    .flags = (const struct flag[]){DATA_FLAG, {0}},
    .run = run,
};
