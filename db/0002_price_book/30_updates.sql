-- A scheduled part of an update names its entry, since several can start at the same instant.
CREATE TABLE new_update_schedule (
    update_id INTEGER NOT NULL,
    sku       TEXT NOT NULL,
    entry     INTEGER NOT NULL, -- Its number in price_entries.
    due_at    INTEGER NOT NULL,
    PRIMARY KEY (update_id, sku, entry)
) STRICT, WITHOUT ROWID;

-- An update waits for the entries that it made. One that only repeated an entry waits for all of that instant.
INSERT INTO new_update_schedule
SELECT part.update_id, sku, number, due_at
FROM update_schedule AS part JOIN price_entries AS entry USING (sku)
WHERE starts = due_at AND number >= 7 AND (entry.update_id = part.update_id OR NOT EXISTS (
    SELECT 1 FROM price_entries WHERE sku = part.sku AND starts = due_at AND update_id = part.update_id));

DROP TABLE update_schedule;
ALTER TABLE new_update_schedule RENAME TO update_schedule;
CREATE INDEX update_schedule_by_sku ON update_schedule (sku, entry);

UPDATE updates SET scheduled = (SELECT count(*) FROM update_schedule WHERE update_id = id) WHERE scheduled > 0;
UPDATE updates SET done_at = NULL WHERE pending + scheduled > 0;

-- Once it is set, the update is never done, and done_at is when its withdrawal was announced.
ALTER TABLE updates ADD COLUMN withdrawn INTEGER NOT NULL DEFAULT 0;

DROP INDEX updates_unannounced;
CREATE INDEX updates_unannounced ON updates (iif(withdrawn, 0, pending + scheduled)) WHERE done_at IS NULL;

CREATE TABLE withdrawn_skus (
    update_id INTEGER NOT NULL REFERENCES updates ON DELETE CASCADE,
    sku       TEXT NOT NULL,
    PRIMARY KEY (update_id, sku)
) STRICT, WITHOUT ROWID;

-- A scheduled rise that has started. While its labels are pending, a lower price withdraws its update.
CREATE TABLE update_rises (
    update_id INTEGER NOT NULL REFERENCES updates ON DELETE CASCADE,
    sku       TEXT NOT NULL,
    kind      INTEGER NOT NULL, -- As in price_entries.
    amount    INTEGER NOT NULL,
    PRIMARY KEY (update_id, sku, kind)
) STRICT, WITHOUT ROWID;

-- An update that was done runs again when a clock's rewind gives a part back to it.
CREATE TRIGGER update_part_added AFTER INSERT ON update_schedule BEGIN
    UPDATE updates SET scheduled = scheduled + 1, done_at = iif(withdrawn, done_at, NULL) WHERE id = new.update_id;
END;

CREATE TRIGGER update_part_removed AFTER DELETE ON update_schedule BEGIN
    UPDATE updates SET scheduled = scheduled - 1 WHERE id = old.update_id;
END;
