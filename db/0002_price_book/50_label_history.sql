-- The record of what each label has shown: see server/storage/label_history.h.

-- What a picture in `sends` tells a shopper. A picture from before this migration has no row until it has been
-- drawn again with the same pixels.
CREATE TABLE send_summaries (
    tag_id             INTEGER NOT NULL,
    generation         INTEGER NOT NULL,
    kind               INTEGER NOT NULL, -- 0 unknown, 1 a price, 2 no price, 3 unlinked, 4 a picture, 5 blank.
    sku                TEXT,
    currency           TEXT,
    price              INTEGER,
    prior_price        INTEGER,
    card_price         INTEGER,
    multi_buy_quantity INTEGER,
    multi_buy_pay_for  INTEGER,
    multi_buy_price    INTEGER,
    PRIMARY KEY (tag_id, generation),
    FOREIGN KEY (tag_id, generation) REFERENCES sends ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

-- A row for each time that a tag has confirmed another picture. It outlives the tag and the product.
CREATE TABLE label_history (
    tag_id             INTEGER NOT NULL,
    since              INTEGER NOT NULL,
    until              INTEGER NOT NULL,
    replaced           INTEGER,          -- When the next row began, or the tag was deleted. Retention counts from it.
    generation         INTEGER NOT NULL,
    checksum           INTEGER NOT NULL,
    kind               INTEGER NOT NULL, -- This and the rest are as in send_summaries.
    sku                TEXT,
    currency           TEXT,
    price              INTEGER,
    prior_price        INTEGER,
    card_price         INTEGER,
    multi_buy_quantity INTEGER,
    multi_buy_pay_for  INTEGER,
    multi_buy_price    INTEGER,
    PRIMARY KEY (tag_id, since)
) STRICT, WITHOUT ROWID;
CREATE INDEX label_history_by_age ON label_history (replaced) WHERE replaced IS NOT NULL;

CREATE TABLE link_history (
    sku    TEXT NOT NULL,
    tag_id INTEGER NOT NULL,
    since  INTEGER NOT NULL,
    until  INTEGER,
    PRIMARY KEY (sku, tag_id, since)
) STRICT, WITHOUT ROWID;
CREATE INDEX link_history_by_end ON link_history (until, tag_id);

-- One row.
CREATE TABLE history_limits (
    kept_from   INTEGER NOT NULL, -- What ended before this may have been deleted.
    labels_from INTEGER NOT NULL  -- Links and labels were not recorded before this.
) STRICT;

-- Every change of a link opens an update, so today's links have held at least since the last one.
INSERT INTO history_limits VALUES (0, coalesce((SELECT created_at FROM updates ORDER BY id DESC LIMIT 1),
                                               (SELECT max(enrolled_at) FROM tags), 0));

INSERT INTO link_history SELECT sku, id, labels_from, NULL FROM tags, history_limits WHERE sku IS NOT NULL;
