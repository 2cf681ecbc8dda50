-- name: stage
CREATE TEMPORARY TABLE IF NOT EXISTS staged_points (
    line integer, esi_id text COLLATE "C", distribution_company text COLLATE "C", status text, address jsonb, premise jsonb
) ON COMMIT DELETE ROWS;

-- name: lock_known
-- Before `update`, so that it sees whatever a worker has just decided at these points.
SELECT esi_id, distribution_company FROM points WHERE market_id = $1 AND esi_id = ANY($2) FOR NO KEY UPDATE;

-- name: update
-- While a supplier serves a point, only an order changes its status.
WITH known AS (
    SELECT p.id, s.line, s.address, jsonb_strip_nulls(p.premise || s.premise) AS premise, h.holder,
           CASE WHEN h.holder IS NULL THEN s.status ELSE p.status END AS status, s.status AS listed_status
    FROM staged_points s
    CROSS JOIN LATERAL (SELECT * FROM points WHERE market_id = $1 AND esi_id = s.esi_id LIMIT 1) p
    LEFT JOIN LATERAL (
        SELECT holder FROM periods WHERE market_id = $1 AND point_id = p.id AND program IS NULL AND end_day IS NULL LIMIT 1
    ) h ON true
    WHERE p.distribution_company = s.distribution_company
), changed AS (
    UPDATE points p SET address = k.address, premise = k.premise, status = k.status, imported = true
    FROM known k
    WHERE p.market_id = $1 AND p.id = k.id AND (p.address, p.premise, p.status) <> (k.address, k.premise, k.status)
    RETURNING p.id
)
SELECT k.line, k.holder, c.id IS NOT NULL AS changed, k.status <> k.listed_status AS status_kept
FROM known k LEFT JOIN changed c USING (id)
WHERE c.id IS NOT NULL OR k.status <> k.listed_status;
