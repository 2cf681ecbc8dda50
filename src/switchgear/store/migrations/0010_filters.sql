-- Every decision updates its point. With room on the page the new row stays there, and no index has to be written.
ALTER TABLE points SET (fillfactor = 90);

-- For a list that is filtered by a rare value. Without these it is read in its own order until the page is full.
CREATE INDEX points_by_kind ON points (market_id, status, commodity, (premise ->> 'type'));
CREATE INDEX requests_by_kind ON requests (market_id, status, process);
CREATE INDEX requests_by_day ON requests (market_id, day);
CREATE INDEX follow_ups_by_kind ON follow_ups (market_id, kind);
CREATE INDEX follow_ups_by_point ON follow_ups (market_id, point_id);
CREATE INDEX letters_by_kind ON letters (market_id, kind);

-- In byte order, where the zips that start alike lie together.
DROP INDEX points_by_zip;
CREATE INDEX points_by_zip ON points (market_id, (left(address ->> 'zip', 5) COLLATE "C"), id);
