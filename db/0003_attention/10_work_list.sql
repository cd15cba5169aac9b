-- The items of the work list that have been announced and are still on it.
CREATE TABLE attention_items (
    key        TEXT PRIMARY KEY,
    since      INTEGER NOT NULL,
    shows_less INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

ALTER TABLE tags ADD COLUMN location TEXT;

-- The latest revision that sent its product's price, changed its link, enrolled, deleted or released it. After a
-- restore, only such a change may replace a picture that the database does not know.
ALTER TABLE tags ADD COLUMN released_revision INTEGER NOT NULL DEFAULT 0;

-- The API no longer knows the tag, but its key is kept until its glass has been cleared.
ALTER TABLE tags ADD COLUMN deleted INTEGER NOT NULL DEFAULT 0;
