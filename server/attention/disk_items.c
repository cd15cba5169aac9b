/* A disk that is filling up, or a database that cannot be written. All are one item, which changes its words.
 */
#include "server/attention/announcer.h"
#include "server/attention/sources.h"

#include <inttypes.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

/* Beyond room for two copies of the database, so that the warning comes before backups fail. */
#define SPARE_BYTES (INT64_C(128) << 20)

static void add_if_nearly_full(struct attention_pass *pass)
{
    struct statvfs disk;
    struct stat database;
    const char *path = storage_path(pass->services->storage);
    if (statvfs(path, &disk) != 0 || stat(path, &database) != 0 || disk.f_blocks == 0)
        return;
    int64_t free_bytes = (int64_t)disk.f_bavail * (int64_t)disk.f_frsize;
    int64_t wanted = 2 * (int64_t)database.st_size + SPARE_BYTES;
    /* The room goes up and down by a copy as backups are made and deleted. */
    if (announcer_has(pass->announcer, "disk:"))
        wanted += database.st_size + SPARE_BYTES / 2;
    if (free_bytes < wanted)
        attention_add(pass->list, ATTENTION_DISK, "",
                      "The gateway's disk is nearly full: %" PRId64 " MB are free.", free_bytes / 1000000);
}

static void add_items(struct attention_pass *pass)
{
    struct error error;
    if (storage_can_write(pass->services->storage, &error))
        add_if_nearly_full(pass);
    else if (error.kind == ERROR_DISK_FULL)
        attention_add(pass->list, ATTENTION_DISK, "", "The gateway's disk is full, so no price can change.");
    else
        attention_add(pass->list, ATTENTION_DISK, "", "The gateway cannot write, so no price can change: %s.",
                      error.message)
            ->action = "Check the gateway's disk, and that no other program is using its database.";
}

const struct attention_source disk_source = {.on_loop = add_items};
