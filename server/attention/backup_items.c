/* Daily backups that fail, or are overdue. */
#include "server/attention/sources.h"
#include "server/backup/daily_backup.h"

static void add_items(struct attention_pass *pass)
{
    if (!pass->services->daily_backup)
        return;
    const char *failure = daily_backup_failure(pass->services->daily_backup);
    if (failure)
        attention_add(pass->list, ATTENTION_BACKUP, "", "The daily backup has failed: %s.", failure);
    else if (daily_backup_is_overdue(pass->services->daily_backup))
        attention_add(pass->list, ATTENTION_BACKUP, "", "The daily backup is overdue.")->action =
            "Keep the gateway running for a few minutes. If this stays, check its disk.";
}

const struct attention_source backup_source = {.on_loop = add_items};
