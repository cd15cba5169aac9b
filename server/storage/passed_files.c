#include "server/storage/passed_files.h"

#include "server/storage/db.h"

#include <string.h>

void storage_passed_files(struct db *db, void (*visit)(void *context, const struct passed_file *file),
                          void *context)
{
    struct row *row =
        db_query(db, "SELECT turn, name, inode, size, state FROM folder_passed_files ORDER BY turn");
    while (db_next(row))
        visit(context, &(struct passed_file){row_int(row, 0), row_text(row, 1), (uint64_t)row_int(row, 2),
                                             row_int(row, 3), (enum passed_state)row_int(row, 4)});
}

void storage_set_passed_files(struct db *db, const struct passed_file *files, size_t count)
{
    /* Turns are used again after a restart, so no note may name one that is higher than those kept. */
    int64_t last_known = db_number(db, "SELECT max(turn) FROM folder_passed_files");
    int64_t first_kept = INT64_MAX, last_kept = 0;
    db_run(db, "DELETE FROM folder_passed_files");
    for (const struct passed_file *file = files; file < files + count; file++) {
        db_run(db, "INSERT INTO folder_passed_files (turn, name, inode, size, state) VALUES (?, ?, ?, ?, ?)",
               db_int(file->turn), db_blob(file->name, strlen(file->name)), db_int((int64_t)file->inode),
               db_int(file->size), db_int(file->state));
        if (file->turn > last_known)
            continue;
        first_kept = file->turn < first_kept ? file->turn : first_kept;
        last_kept = file->turn > last_kept ? file->turn : last_kept;
    }
    db_run(db, "DELETE FROM folder_overtaken WHERE turn < ?", db_int(first_kept));
    db_run(db, "UPDATE folder_overtaken SET turn = ?1 WHERE turn > ?1", db_int(last_kept));
}

int64_t storage_passed_turn_before(struct db *db, int64_t turn)
{
    return db_number(db, "SELECT max(turn) FROM folder_passed_files WHERE ?1 = 0 OR turn < ?1", db_int(turn));
}

void storage_overtake(struct db *db, enum overtaken_kind kind, const char *name, int64_t turn)
{
    db_run(db,
           "INSERT INTO folder_overtaken (kind, name, turn) VALUES (?, ?, ?)"
           " ON CONFLICT DO UPDATE SET turn = excluded.turn WHERE excluded.turn > turn",
           db_int(kind), db_text(name), db_int(turn));
}

bool storage_is_overtaken(struct db *db, enum overtaken_kind kind, const char *name, int64_t turn)
{
    return db_number(db, "SELECT 1 FROM folder_overtaken WHERE kind = ? AND name = ? AND turn >= ?",
                     db_int(kind), db_text(name), db_int(turn));
}
