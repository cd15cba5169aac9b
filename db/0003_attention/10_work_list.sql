-- The items of the work list that have been announced and are still on it.
CREATE TABLE attention_items (
    key        TEXT PRIMARY KEY,
    since      INTEGER NOT NULL,
    shows_less INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

ALTER TABLE tags ADD COLUMN location TEXT;
