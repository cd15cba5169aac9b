#include "server/storage/chain.h"

#include "server/storage/db.h"

uint64_t storage_chain_position(struct db *db, const char *feed)
{
    return (uint64_t)db_number(db, "SELECT sequence FROM chain_feeds WHERE feed = ?", db_text(feed));
}

void storage_set_chain_position(struct db *db, const char *feed, uint64_t sequence)
{
    db_run(db, "INSERT OR REPLACE INTO chain_feeds (feed, sequence) VALUES (?, ?)", db_text(feed),
           db_int((int64_t)sequence));
}

int64_t storage_add_chain_message(struct db *db, const char *feed, const struct handled_message *message,
                                  const char *actor, int64_t now)
{
    /* A change that opens no update must not be given that of the message before. */
    db_run(
        db,
        "INSERT INTO chain_messages (feed, sequence, previous, stored_at, stated_at, handled_at, update_id) "
        "VALUES (?, ?, ?, ?, ?, ?, (SELECT id FROM updates WHERE id = (SELECT max(id) FROM updates)"
        " AND actor = ? AND id > coalesce((SELECT update_id FROM chain_messages WHERE update_id IS NOT NULL"
        " ORDER BY id DESC LIMIT 1), 0)))",
        db_text(feed), db_int((int64_t)message->sequence), db_int((int64_t)storage_chain_position(db, feed)),
        db_int(message->stored_at), db_int(message->stated_at), db_int(now), db_text(actor));
    int64_t id = db_last_id(db);
    storage_set_chain_position(db, feed, message->sequence);
    return id;
}

#define PROMOTION_COLUMNS                                                                                    \
    "id, name, starts_at, ends_at, percent, author, created_at, update_id, item_count, items"

void storage_copy_chain_promotion(struct db *db, int64_t message, const char *key, bool from_chain)
{
    db_run(db,
           "INSERT INTO chain_promotions (key, from_chain, message, " PROMOTION_COLUMNS ") "
           "SELECT ?1, ?2, ?3, " PROMOTION_COLUMNS " FROM (SELECT 1) LEFT JOIN promotions"
           " ON key = ?1 AND from_chain = ?2",
           db_text(key), db_int(from_chain), db_int(message));
}

size_t storage_chain_messages(struct db *db, const char *const feeds[2], int64_t limit,
                              struct handled_message **messages)
{
    struct row *row =
        db_query(db,
                 "SELECT id, 0, sequence, stored_at, stated_at FROM chain_messages WHERE feed = ? UNION ALL "
                 "SELECT id, 1, sequence, stored_at, stated_at FROM chain_messages WHERE feed = ? "
                 "ORDER BY sequence DESC LIMIT ?",
                 db_text(feeds[0]), db_text(feeds[1]), db_int(limit));
    size_t count = 0;
    size_t capacity = 0;
    for (*messages = NULL; db_next(row); count++) {
        *messages = xgrow(*messages, &capacity, count + 1, sizeof **messages);
        (*messages)[count] =
            (struct handled_message){row_int(row, 0), (int)row_int(row, 1), (uint64_t)row_int(row, 2),
                                     row_int(row, 3), row_int(row, 4)};
    }
    return count;
}

int64_t storage_last_chain_statement(struct db *db)
{
    return db_number(db, "SELECT stated_at FROM chain_messages ORDER BY id DESC LIMIT 1");
}

int64_t storage_count_chain_messages(struct db *db, int64_t first)
{
    return db_number(db, "SELECT count(*) FROM chain_messages WHERE id >= ?", db_int(first));
}

json_t *storage_chain_updates(struct db *db, int64_t first)
{
    struct row *row = db_query(
        db, "SELECT update_id FROM chain_messages WHERE id >= ? AND update_id IS NOT NULL", db_int(first));
    json_t *updates = json_array();
    while (db_next(row))
        json_array_append_new(updates, json_integer(row_int(row, 0)));
    return updates;
}

#define PROMOTIONS_SINCE                                                                                     \
    "(key, from_chain) IN (SELECT key, from_chain FROM chain_promotions WHERE message >= ?1)"

static void restore_promotions(struct db *db, int64_t first)
{
    db_run(db, "DELETE FROM promotions WHERE " PROMOTIONS_SINCE, db_int(first));
    db_run(db,
           "REPLACE INTO promotions (key, from_chain, " PROMOTION_COLUMNS ") "
           "SELECT key, from_chain, " PROMOTION_COLUMNS " FROM chain_promotions AS copy"
           " WHERE id IS NOT NULL AND " PROMOTIONS_SINCE
           " AND message = (SELECT max(message) FROM chain_promotions"
           " WHERE key = copy.key AND from_chain = copy.from_chain AND message < ?1)",
           db_int(first));
    db_run(db, "DELETE FROM chain_promotions WHERE message >= ?", db_int(first));
}

void storage_forget_chain_messages(struct db *db, int64_t first)
{
    restore_promotions(db, first);
    db_run(db,
           "REPLACE INTO chain_feeds (feed, sequence) "
           "SELECT feed, min(previous) FROM chain_messages WHERE id >= ? GROUP BY feed",
           db_int(first));
    db_run(db, "DELETE FROM chain_messages WHERE id >= ?", db_int(first));
}

bool storage_prune_chain_messages(struct db *db, int64_t cutoff)
{
    if (db_run(db,
               "DELETE FROM chain_messages WHERE id IN (SELECT id FROM chain_messages JOIN chain_feeds USING "
               "(feed)"
               " WHERE handled_at < ? AND chain_messages.sequence < chain_feeds.sequence LIMIT ?)",
               db_int(cutoff), db_int(PRUNE_BATCH)) > 0)
        return true;
    /* A copy is needed while the message after it can still be taken back, or while its promotion lasts. */
    db_run(db, "DELETE FROM chain_promotions AS copy WHERE message NOT IN (SELECT id FROM chain_messages) "
               "AND coalesce("
               "(SELECT min(message) NOT IN (SELECT id FROM chain_messages) FROM chain_promotions"
               " WHERE key = copy.key AND from_chain = copy.from_chain AND message > copy.message"
               " GROUP BY key), id IS NULL OR id NOT IN (SELECT id FROM promotions))");
    return false;
}
