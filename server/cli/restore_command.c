/* `inkrail restore`: replaces the database with a backup. It takes the data folder's lock, so that no
 * gateway is running meanwhile. */
#include "server/base/file.h"
#include "server/cli/command.h"
#include "server/cli/local.h"
#include "server/gateway/data_folder.h"
#include "server/storage/backup.h"

#include <unistd.h>

/* The gateway cannot list a tag that it does not know, so this is the only word of them. */
static void name_forgotten_tags(const json_t *tags)
{
    if (json_array_size(tags) > 0)
        printf(
            "\nThese tags were enrolled after the backup. Their prices will not change, and the work list\n"
            "cannot name them. Enrol them again, or take them off the shelves:\n");
    for (size_t i = 0; i < json_array_size(tags); i++) {
        const json_t *tag = json_array_get(tags, i);
        const char *sku = json_string_value(json_object_get(tag, "sku"));
        printf("  %s  %s%s\n", json_string_value(json_object_get(tag, "id")), sku ? "SKU " : "unlinked",
               sku ? sku : "");
    }
}

static bool run(const struct flags *flags, struct error *error)
{
    int lock = data_folder_lock(flags_text(flags, "data"), error);
    if (lock < 0)
        return false;
    char *database = xasprintf("%s/" DATABASE_FILE, flags_text(flags, "data"));
    json_t *forgotten = storage_tags_not_in_backup(database, flags_argument(flags, 0));
    bool ok = storage_restore(database, flags_argument(flags, 0), error);
    if (ok) {
        local_audit(flags, "backup.restored", flags_argument(flags, 0));
        file_give_to_folder_owner(flags_text(flags, "data"), database);
        printf("Restored %s. Start the gateway, and have the till send its prices again.\n", database);
        name_forgotten_tags(forgotten);
    }
    json_decref(forgotten);
    free(database);
    close(lock);
    return ok;
}

const struct command restore_command = {
    .name = "restore",
    .summary = "Put a backup in the database's place, with the gateway stopped",
    .arguments = "FILE",
    .help = "The backup is checked first. The old database is kept as DIR/" DATABASE_FILE ".before-restore.",
    .min_arguments = 1,
    .max_arguments = 1,
    .flags = (const struct flag[]){DATA_FLAG, {0}},
    .run = run,
};
