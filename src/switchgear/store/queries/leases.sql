-- name: usage
SELECT sponsor, count(expires_at) AS count, ceil(extract(epoch FROM min(expires_at) - now()))::integer AS seconds_left
FROM (SELECT coalesce((SELECT sponsor FROM sandbox_leases WHERE market_id = $1), $1 || '/' || $2) AS sponsor) asker
LEFT JOIN sandbox_leases USING (sponsor) GROUP BY sponsor;

-- name: add
INSERT INTO sandbox_leases (market_id, sponsor, expires_at) VALUES ($1, $2, now() + make_interval(days => $3));

-- name: expiry
SELECT expires_at FROM sandbox_leases WHERE market_id = $1;

-- name: ended
SELECT market_id FROM sandbox_leases WHERE expires_at <= now() ORDER BY expires_at LIMIT 100;
