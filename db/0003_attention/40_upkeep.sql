-- The time by which old things are deleted: see server/storage/trusted_time.h. The first start adds the row.
CREATE TABLE trusted_time (
    id            INTEGER PRIMARY KEY CHECK (id = 1),
    trusted       INTEGER NOT NULL,
    candidate     INTEGER NOT NULL, -- an earlier reading of the wall clock, plus the running time since
    candidate_age INTEGER NOT NULL  -- that running time
) STRICT;

CREATE INDEX updates_by_age ON updates (created_at);

-- The tags that are being sent a rollout's image, or are trying it. A row is written before the first part goes.
CREATE TABLE firmware_transfers (
    rollout INTEGER NOT NULL REFERENCES firmware_rollouts ON DELETE CASCADE,
    tag     INTEGER NOT NULL,
    PRIMARY KEY (rollout, tag)
) STRICT, WITHOUT ROWID;

-- How often the receiver has refused this call. Those that it has refused least are made first.
ALTER TABLE webhook_outbox ADD COLUMN refusals INTEGER NOT NULL DEFAULT 0;
CREATE INDEX webhook_outbox_in_turn ON webhook_outbox (webhook_id, refusals, id);

-- Rewritten after a write has failed, to learn whether the database takes any.
CREATE TABLE write_check (
    id     INTEGER PRIMARY KEY CHECK (id = 1),
    filler BLOB NOT NULL
) STRICT;

ALTER TABLE firmware_rollouts ADD COLUMN changed_at INTEGER; -- when its state changed, or a tag last finished
ALTER TABLE firmware_rollouts ADD COLUMN has_failed INTEGER NOT NULL DEFAULT 0; -- a tag's failure stopped it
UPDATE firmware_rollouts SET has_failed = 1 WHERE state = 'stopped' AND reason LIKE 'tag %';
