-- The same rule as before, as two constraints. Nearly every period is of supply, and its index is a third cheaper to
-- write without the program, and with the point first: a GiST index is searched a column at a time, in no order.
-- `first_day IS NOT NULL` holds for every row. It keeps look-ups off these indexes, which are slower than the btrees.
ALTER TABLE periods
    DROP CONSTRAINT one_holder_a_day,
    ADD CONSTRAINT one_supplier_a_day EXCLUDE USING gist (
        point_id WITH =, market_id WITH =, daterange(first_day, end_day) WITH &&
    ) WHERE (program IS NULL AND first_day IS NOT NULL),
    ADD CONSTRAINT one_provider_a_day EXCLUDE USING gist (
        point_id WITH =, market_id WITH =, program WITH =, daterange(first_day, end_day) WITH &&
    ) WHERE (program IS NOT NULL AND first_day IS NOT NULL);

-- These are nearly always written and read whole, so taking them apart into jsonb and back is wasted.
ALTER TABLE requests ALTER body TYPE json;
ALTER TABLE transactions ALTER body TYPE json;
