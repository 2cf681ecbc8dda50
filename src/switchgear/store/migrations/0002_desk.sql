-- The operator's desk: letters and their links, follow-ups, and acknowledgement deadlines.

-- Drawn at random, so that nothing which the hub shows to anyone else leads to it.
ALTER TABLE letters ADD COLUMN link_secret uuid NOT NULL DEFAULT gen_random_uuid();
CREATE UNIQUE INDEX letters_by_link ON letters (market_id, link_secret);
