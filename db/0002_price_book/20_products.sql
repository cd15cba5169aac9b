-- A product's row no longer holds its prices.
CREATE TABLE new_products (
    id             INTEGER PRIMARY KEY,
    sku            TEXT NOT NULL UNIQUE,
    name           TEXT NOT NULL,
    brand          TEXT NOT NULL,
    quantity       TEXT NOT NULL,
    unit_price_per TEXT NOT NULL,
    gtins          TEXT NOT NULL, -- Separated by spaces.
    fields         TEXT NOT NULL, -- A JSON object.
    deposit        INTEGER,
    category       TEXT NOT NULL,
    sold_out       INTEGER NOT NULL,
    anchor_price   INTEGER,

    announced_at   INTEGER NOT NULL, -- History and labels know of every change up to here.
    next_change    INTEGER NOT NULL, -- 0 for none.
    offers         INTEGER NOT NULL, -- 1 if one is running, plus 2 if one is scheduled.
    book_cache     BLOB              -- Worked out from price_entries. It may be set to NULL at any time.
) STRICT;

-- A next_change of 1 has the gateway check that the history ends with the price in force. The rules have changed for
-- offers that were running, and for what has started or ended since the product's last write.
INSERT INTO new_products
SELECT id, sku, name, brand, quantity, products.unit_price_per, gtins, fields, deposit, '', 0, NULL, announced_at,
       iif(offers & 1 OR at < announced_at, 1, next_change), offers, NULL
FROM products JOIN price_checkpoints USING (sku) ORDER BY id;

DROP TABLE scheduled_prices;
DROP TABLE products;
ALTER TABLE new_products RENAME TO products;

CREATE INDEX products_due ON products (next_change) WHERE next_change != 0;
