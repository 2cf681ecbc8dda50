-- name: by_link
SELECT body FROM letters WHERE market_id = $1 AND link_secret = $2;
