/* The daily backup, and the setting for how many are kept. */
#include "server/backup/daily_backup.h"
#include "server/base/fields.h"
#include "server/gateway/settings.h"

enum {
    MAX_BACKUPS_KEPT = 100 /* Each is a whole copy, on the database's own disk. */
};

static void apply_settings(struct gateway *gateway)
{
    daily_backup_set_kept(gateway->daily_backup, settings_int(gateway, "backups_kept"));
}

static bool start(struct gateway *gateway, struct error *error)
{
    (void)error;
    gateway->daily_backup =
        daily_backup_start(gateway->loop, &gateway->events, gateway->data_dir, gateway->database_path);
    apply_settings(gateway);
    return true;
}

static void stop(struct gateway *gateway)
{
    daily_backup_stop(gateway->daily_backup);
}

static void destroy(struct gateway *gateway)
{
    daily_backup_destroy(gateway->daily_backup);
}

static void prune_files(struct gateway *gateway, int64_t trusted_time)
{
    daily_backup_prune(gateway->daily_backup, trusted_time);
}

static bool check_backups_kept(json_t *patch, const char *name, struct error *error)
{
    int64_t count;
    return field_int(patch, name, FIELD_REQUIRED, 0, MAX_BACKUPS_KEPT, &count, error);
}

const struct service backup_service = {
    .name = "backup",
    .settings = (const struct setting[]){{"backups_kept", "7", check_backups_kept}, {0}},
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .settings_changed = apply_settings,
    .prune_files = prune_files,
};
