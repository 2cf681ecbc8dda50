-- name: by_id
SELECT body, notes, resolved_at, resolved_by FROM follow_ups WHERE market_id = $1 AND id = $2;

-- name: lock
SELECT body, notes, resolved_at, resolved_by FROM follow_ups WHERE market_id = $1 AND id = $2 FOR NO KEY UPDATE;

-- name: save
UPDATE follow_ups SET notes = $3, resolved_at = $4, resolved_by = $5 WHERE market_id = $1 AND id = $2;

-- name: latest
SELECT body, notes, resolved_at, resolved_by FROM follow_ups
WHERE market_id = $1 AND participant = $2 AND kind = $3 ORDER BY opened_at DESC LIMIT 1;
