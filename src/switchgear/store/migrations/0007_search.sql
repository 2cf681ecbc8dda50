-- Finds a point by how its street address starts. A btree, since an import pays for every index on this table.
CREATE INDEX points_by_street ON points (market_id, (upper(left(address ->> 'line1', 40)) COLLATE "C"));
