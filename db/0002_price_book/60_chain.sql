-- Each message of the chain that this store has handled, so that it can tell when NATS has lost some, and take them
-- back: see server/chain/losses.h.
CREATE TABLE chain_messages (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    feed       TEXT NOT NULL,
    sequence   INTEGER NOT NULL,
    previous   INTEGER NOT NULL, -- The feed's position before it.
    stored_at  INTEGER NOT NULL, -- Its timestamp in the stream,
    stated_at  INTEGER NOT NULL, -- and the instant that it counts from here.
    update_id  INTEGER,          -- NULL if it was refused.
    handled_at INTEGER NOT NULL
) STRICT;

CREATE INDEX chain_messages_by_sequence ON chain_messages (feed, sequence);

-- A promotion as a message left it. All but the first three columns are NULL if there was then none.
CREATE TABLE chain_promotions (
    key        TEXT NOT NULL,
    from_chain INTEGER NOT NULL,
    message    INTEGER NOT NULL,
    id         INTEGER,
    name       TEXT,
    starts_at  INTEGER,
    ends_at    INTEGER,
    percent    INTEGER,
    author     TEXT,
    created_at INTEGER,
    update_id  INTEGER,
    item_count INTEGER,
    items      TEXT,
    PRIMARY KEY (key, from_chain, message)
) STRICT;

ALTER TABLE chain_problems ADD COLUMN stream TEXT;
ALTER TABLE chain_problems ADD COLUMN lost INTEGER NOT NULL DEFAULT 0; -- Messages that were taken back.

-- What a refused message should have set: see server/chain/message_items.h.
CREATE TABLE chain_refusals (
    problem    INTEGER NOT NULL REFERENCES chain_problems ON DELETE CASCADE,
    item       TEXT NOT NULL,
    message    INTEGER NOT NULL,
    cleared_by INTEGER, -- The later message that set it.
    PRIMARY KEY (problem, item)
) STRICT, WITHOUT ROWID;

CREATE INDEX chain_refusals_open_by_item ON chain_refusals (item) WHERE cleared_by IS NULL;
CREATE INDEX chain_refusals_open_by_problem ON chain_refusals (problem) WHERE cleared_by IS NULL;

ALTER TABLE products ADD COLUMN is_overridden INTEGER NOT NULL DEFAULT 0; -- The store has set the chain's price aside.
CREATE INDEX products_overridden ON products (is_overridden) WHERE is_overridden;

-- A next_change in the past makes the gateway work out is_overridden at its next start.
UPDATE products SET next_change = 1
WHERE sku IN (SELECT sku FROM price_entries GROUP BY sku HAVING min(from_chain) != max(from_chain));
