-- Every decision updates its point. With room on the page the new row stays there, and no index has to be written.
ALTER TABLE points SET (fillfactor = 90);

-- For a list that is filtered by a rare value. Without these it is read in its own order until the page is full.
CREATE INDEX points_by_kind ON points (market_id, status, commodity, (premise ->> 'type'));
CREATE INDEX requests_by_kind ON requests (market_id, status, process);
CREATE INDEX requests_by_day ON requests (market_id, day);
