-- Prices become dated entries: see server/catalog/book/book.h for the rules that turn them into a price.

-- Keyed by SKU, since a product's entries outlive it.
CREATE TABLE price_entries (
    sku            TEXT NOT NULL,
    number         INTEGER NOT NULL, -- Entries and statements share one count for each SKU.
    statement      INTEGER NOT NULL, -- The write that added it,
    stated_at      INTEGER NOT NULL, -- and when.
    kind           INTEGER NOT NULL, -- 0 price, 1 offer, 2 card price, 3 multi-buy, 4 reference prices alone.
    from_chain     INTEGER NOT NULL,
    decimals       INTEGER NOT NULL, -- Of the currency of its day.
    amount         INTEGER,
    starts         INTEGER,
    ends           INTEGER,
    update_id      INTEGER,
    author         TEXT,
    list           TEXT,             -- The price list that stated it. "*" if it may have been any.
    unit_price     INTEGER,          -- The store's own, in tenths of the minor unit,
    unit_price_for INTEGER,          -- and the price that it came with.
    unit_price_per TEXT,
    prior_price    INTEGER,
    flags          INTEGER,          -- 1 markdown, 2 hides the chain's, 4 replaces the reference prices.
    condition      TEXT,
    quantity       INTEGER,
    pay_for        INTEGER,
    promotion      INTEGER,
    continues      INTEGER,          -- The entry whose place it takes,
    continues_from INTEGER,          -- and when that one began.
    ended_by       INTEGER,          -- The statement that cut it short or withdrew it,
    ended_at       INTEGER,          -- and when.
    ended_update   INTEGER,          -- That statement's update.
    PRIMARY KEY (sku, number)
) STRICT, WITHOUT ROWID;

-- What is left of the entries that were over by `at`, once they have been deleted.
CREATE TABLE price_checkpoints (
    sku               TEXT PRIMARY KEY,
    at                INTEGER NOT NULL,
    next_number       INTEGER NOT NULL,
    decimals          INTEGER NOT NULL,
    unit_price        INTEGER,
    unit_price_for    INTEGER,
    unit_price_per    TEXT,
    prior_price       INTEGER,
    -- Each of these is "AMOUNT UNTIL ...".
    low               TEXT NOT NULL,
    campaign_low      TEXT NOT NULL,
    past_prices       TEXT NOT NULL,
    card_low          TEXT NOT NULL DEFAULT '',
    card_campaign_low TEXT NOT NULL DEFAULT '',
    past_card_prices  TEXT NOT NULL DEFAULT '',
    is_incomplete     INTEGER NOT NULL DEFAULT 0 -- The lows must be worked out from price_history.
) STRICT, WITHOUT ROWID;

-- The old columns hold the prices at the product's last write, whose time was not kept. Nothing had started or
-- ended since, so the instant before the first start or end will do.
INSERT INTO price_checkpoints (sku, at, next_number, decimals, unit_price, unit_price_for, unit_price_per,
                               prior_price, low, campaign_low, past_prices, is_incomplete)
SELECT sku,
       min(announced_at,
           coalesce(nullif(temporary_ends, 0) - 1, announced_at),
           coalesce(nullif(sale_ends, 0) - 1, announced_at),
           coalesce(nullif(chain_temporary_ends, 0) - 1, announced_at),
           coalesce(nullif(chain_sale_ends, 0) - 1, announced_at),
           coalesce((SELECT min(starts) - 1 FROM scheduled_prices WHERE product = id), announced_at)),
       7 + scheduled_count,
       coalesce((SELECT CAST(value AS INTEGER) FROM settings WHERE name = 'currency_decimals'), 2),
       own_unit_price, own_unit_price_for, own_unit_price_per, own_prior_price,
       coalesce(low || ' 0', ''), coalesce(campaign_low || ' 0', ''), past_prices,
       -- A price of 0 has pushed the real prices out of the record, and a deletion has emptied it.
       campaign_low IS 0 OR past_prices LIKE '0 %' OR EXISTS (
           SELECT 1 FROM (SELECT replaced, lead(at) OVER (ORDER BY id) AS next_at
                          FROM price_history WHERE price_history.sku = products.sku)
           WHERE replaced < next_at)
FROM products;

-- Products that were deleted may return.
INSERT INTO price_checkpoints (sku, at, next_number, decimals, low, campaign_low, past_prices, is_incomplete)
SELECT sku, max(coalesce(replaced, at)), 1,
       coalesce((SELECT CAST(value AS INTEGER) FROM settings WHERE name = 'currency_decimals'), 2), '', '', '', 1
FROM price_history WHERE sku NOT IN (SELECT sku FROM products) GROUP BY sku;

-- The SKUs whose entries have outlived a product. Each new product is looked up here, which is much quicker than
-- among the entries.
CREATE TABLE deleted_skus (sku TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
INSERT INTO deleted_skus SELECT sku FROM price_checkpoints WHERE sku NOT IN (SELECT sku FROM products);

WITH slots (number, kind, from_chain) AS (VALUES (1, 0, 0), (2, 0, 0), (3, 1, 0), (4, 0, 1), (5, 0, 1), (6, 1, 1))
INSERT INTO price_entries (sku, number, statement, stated_at, kind, from_chain, decimals, amount, starts, ends, list)
SELECT sku, number, 0, at, kind, from_chain, decimals,
       CASE number WHEN 1 THEN price WHEN 2 THEN temporary_price WHEN 3 THEN sale_price
                   WHEN 4 THEN chain_price WHEN 5 THEN chain_temporary_price ELSE chain_sale_price END AS amount,
       nullif(CASE number WHEN 3 THEN sale_starts WHEN 6 THEN chain_sale_starts END, 0),
       nullif(CASE number WHEN 2 THEN temporary_ends WHEN 3 THEN sale_ends
                          WHEN 5 THEN chain_temporary_ends WHEN 6 THEN chain_sale_ends END, 0),
       '*'
FROM price_checkpoints JOIN products USING (sku) CROSS JOIN slots
-- An offer that the regular price has reached is over.
WHERE amount IS NOT NULL AND (kind = 0 OR amount < coalesce(
    iif(from_chain, NULL, coalesce(temporary_price, price)), chain_temporary_price, chain_price, amount + 1));

INSERT INTO price_entries (sku, number, statement, stated_at, kind, from_chain, decimals, amount, starts, ends,
                           update_id, author, list, unit_price, unit_price_for, unit_price_per, prior_price)
SELECT sku, 7 + position, 0, at, is_offer, from_chain, decimals, amount, starts, nullif(ends, 0), update_id, author,
       '*', scheduled_prices.own_unit_price, amount, scheduled_prices.own_unit_price_per,
       scheduled_prices.own_prior_price
FROM scheduled_prices JOIN products ON products.id = product JOIN price_checkpoints USING (sku);

ALTER TABLE price_history ADD COLUMN markdown INTEGER;
ALTER TABLE price_history ADD COLUMN card_price INTEGER;
ALTER TABLE price_history ADD COLUMN condition TEXT;
ALTER TABLE price_history ADD COLUMN multi_buy_quantity INTEGER;
ALTER TABLE price_history ADD COLUMN multi_buy_pay_for INTEGER;
ALTER TABLE price_history ADD COLUMN multi_buy_price INTEGER;
ALTER TABLE price_history ADD COLUMN mistake_by TEXT; -- Who marked it as a mistake.

CREATE INDEX price_history_mistakes ON price_history (sku) WHERE mistake_by IS NOT NULL;
