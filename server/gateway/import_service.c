/* The watched folder of --import-dir. */
#include "server/gateway/gateway.h"
#include "server/import/apply/folder_watcher.h"

static bool start(struct gateway *gateway, struct error *error)
{
    const char *path = flags_text(gateway->flags, "import-dir");
    if (!path)
        return true;
    gateway->folder_watcher =
        folder_watcher_start(gateway->loop, gateway->storage, gateway->price_timer, path, error);
    return gateway->folder_watcher || FAIL_WITHIN(error, "--import-dir: ");
}

static void stop(struct gateway *gateway)
{
    if (gateway->folder_watcher)
        folder_watcher_stop(gateway->folder_watcher);
}

static void destroy(struct gateway *gateway)
{
    if (gateway->folder_watcher)
        folder_watcher_destroy(gateway->folder_watcher);
}

static void prune_files(struct gateway *gateway, int64_t trusted_time)
{
    if (gateway->folder_watcher)
        folder_watcher_prune(gateway->folder_watcher, trusted_time);
}

static const struct flag flags[] = {
    {"import-dir", "DIR", .help = "Import each price file that is dropped into this folder"},
    {0},
};

const struct service import_service = {
    .name = "import",
    .flags = flags,
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .prune_files = prune_files,
};
