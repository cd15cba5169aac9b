/* The products of which head office's copy cannot be sure that every store agrees with it. `publish` sends
 * those even if the copy finds them unchanged. For jobs on the copy's database.
 *
 * The commonest cause is a date without an offset, which the stores reach at different instants. The copy is
 * in the zone that reaches each date last. */
#pragma once

#include "server/import/rows/records.h"
#include "server/storage/storage.h"

#define LAST_TIME_ZONE "Etc/GMT+12"

/* Stores may differ in this product until a row stated at `until` or later sets it again. */
void doubts_add(struct db *db, const char *sku, int64_t until);

/* A message stated at `now` gave the product a date without an offset, which is `instant` in the copy. */
void doubts_add_local_date(struct db *db, const char *sku, int64_t instant, int64_t now);

/* Call for each product of a message, before adding its doubts. `settled` has the members, of enum given,
 * that the message sets in every store. */
void doubts_note_message(struct db *db, const char *sku, unsigned settled, int64_t now);

/* Does all of the above for a row of a `products` message. */
void doubts_note_row(struct db *db, const struct price_record *record, bool is_certain, int64_t now);

/* Whether a row that changes nothing in the copy might change a store. */
bool doubts_cover_row(struct db *db, const struct price_record *record, int64_t now);
