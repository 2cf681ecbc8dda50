-- name: lock_points
SELECT FROM points WHERE market_id = $1 AND id = ANY($2) ORDER BY id FOR NO KEY UPDATE;

-- name: read_cycles
SELECT DISTINCT premise ->> 'read_cycle' FROM points
WHERE market_id = $1 AND distribution_company = $2 AND premise ? 'read_cycle';
