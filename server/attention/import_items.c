/* Files in the watched folder that were refused, had rows skipped, are stuck, or have not come. */
#include "server/attention/sources.h"
#include "server/catalog/local_time.h"
#include "server/catalog/settings.h"
#include "server/import/apply/folder_watcher.h"
#include "server/import/past/usual_time.h"
#include "server/storage/folder_lists.h"
#include "server/storage/passed_files.h"

#include <inttypes.h>
#include <stdio.h>

/* How long the files that lie in the folder are given to turn out to be the missing one. */
#define READING_WAIT_MS MINUTE_MS

#include <string.h>

struct import_pass {
    struct attention_pass *pass;
    const char *zone;
};

static void add_list_items(void *context, const struct folder_list *list)
{
    const struct import_pass *import = context;
    struct attention_pass *pass = import->pass;
    const struct list_file *last = &list->last;
    char id[sizeof "-9223372036854775808"];
    snprintf(id, sizeof id, "%" PRId64, list->id);
    if (last->trouble == LIST_REFUSED)
        attention_add(pass->list, ATTENTION_IMPORT_REFUSED, id, "The price file \"%s\" was refused: %s.",
                      last->name, last->cause)
            ->since = list->trouble_since;
    if (last->trouble == LIST_SKIPPED)
        attention_add(pass->list, ATTENTION_IMPORT_SKIPPED, id, "In the price file \"%s\", %s.", last->name,
                      last->cause)
            ->since = list->trouble_since;
    if (!list->expected_by || list->expected_by >= pass->now - USUAL_TIME_GRACE)
        return;
    char expected[LOCAL_TIME_TEXT_SIZE], came[LOCAL_TIME_TEXT_SIZE];
    struct attention_item *item =
        attention_add(pass->list, ATTENTION_IMPORT_LATE, id,
                      "A price file was expected by %s, and has not come. The last was \"%s\", at %s.",
                      local_time_format(expected, list->expected_by, import->zone), last->name,
                      local_time_format(came, last->at, import->zone));
    item->since = list->expected_by;
    item->wait_ms = folder_watcher_is_busy(pass->services->folder_watcher) ? READING_WAIT_MS : 0;
}

static void add_if_stuck(void *context, const struct passed_file *file)
{
    struct attention_pass *pass = context;
    if (file->state == PASSED_STUCK)
        attention_add(pass->list, ATTENTION_IMPORT_STUCK, file->name,
                      "The price file \"%s\" is not imported, since it is still open or being written.",
                      file->name);
    if (file->state == PASSED_UNMOVABLE)
        attention_add(pass->list, ATTENTION_IMPORT_STUCK, file->name,
                      "The price file \"%s\" was read, but cannot be moved out of the watched folder.",
                      file->name)
            ->action =
            "Let the gateway write to the folder and to its done and failed folders, and delete the file.";
}

static bool read_items(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct attention_pass *pass = context;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    storage_troubled_lists(db, pass->now - USUAL_TIME_GRACE, add_list_items,
                           &(struct import_pass){pass, settings.time_zone});
    storage_passed_files(db, add_if_stuck, pass);
    return true;
}

static void add_items(struct attention_pass *pass)
{
    if (!pass->services->folder_watcher)
        return;
    int failure = folder_watcher_failure(pass->services->folder_watcher);
    if (failure) {
        struct attention_item *item =
            attention_add(pass->list, ATTENTION_IMPORT_STUCK, "/", "The watched folder cannot be read: %s.",
                          strerror(failure));
        item->action = "Bring the folder back, or let the gateway read it.";
        item->wait_ms = 3 * SECOND_MS; /* A program may replace the whole folder. */
    }
    pass->is_incomplete |= !storage_read_now(pass->services->storage, read_items, pass, NULL);
}

const struct attention_source import_source = {.on_loop = add_items};
