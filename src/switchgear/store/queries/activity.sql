-- name: tally
-- The newest $5 requests since the first of the days that start at $3. {viewer} is a test of $2.
SELECT width_bucket(received_at, $3::timestamptz[]) - 1 AS day, status, codes, count(*) FROM (
    SELECT received_at, status, CASE
        WHEN status IN ('REJECTED', 'CANCELLED') THEN jsonb_path_query_array(body::jsonb, '$.reasons[*].code') ELSE '[]'
    END AS codes
    FROM requests WHERE market_id = $1 AND {viewer} AND received_at >= $4 ORDER BY received_at DESC LIMIT $5
) recent GROUP BY 1, 2, 3;

-- name: due
-- Only open questions are in the index that this reads. Every row has the count of all.
SELECT q.total, t.body FROM (
    SELECT id, due, number, count(*) OVER () AS total FROM questions
    WHERE market_id = $1 AND debtor = ANY($2) AND closed_at IS NULL AND duty = 'MUST_ANSWER'
      AND due > coalesce($3::timestamptz, '-infinity') AND due <= $4
    ORDER BY due, number LIMIT $5
) q JOIN transactions t ON (t.market_id, t.id) = ($1, q.id) ORDER BY q.due, q.number;

-- name: journal
SELECT body FROM transactions WHERE market_id = $1 AND position > $2 AND position <= $3 ORDER BY position;

-- name: latest
SELECT body FROM transactions WHERE market_id = $1 ORDER BY position DESC LIMIT $2;

-- name: latest_in_feed
SELECT body FROM transactions
WHERE market_id = $1 AND recipient = $2 AND sequence IS NOT NULL ORDER BY sequence DESC LIMIT $3;
