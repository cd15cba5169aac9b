CREATE TABLE promotions (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    key        TEXT,             -- The name that another program knows it by.
    name       TEXT NOT NULL,
    starts_at  INTEGER NOT NULL, -- 0 for at once.
    ends_at    INTEGER NOT NULL, -- 0 for never.
    percent    INTEGER NOT NULL, -- In hundredths of a percent. 0 if the prices were given.
    from_chain INTEGER NOT NULL,
    author     TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    update_id  INTEGER NOT NULL,
    item_count INTEGER NOT NULL,
    items      TEXT NOT NULL     -- A JSON array of entries of POST /prices. Last, since a list does not read it.
) STRICT;

CREATE UNIQUE INDEX promotions_by_key ON promotions (key, from_chain) WHERE key IS NOT NULL;
