-- name: receipts
-- To select from: each transaction in a feed ($1, $2), notices aside, with the moment at which it was acknowledged.
-- An answer that was accepted acknowledges too.
SELECT t.id, t.sequence, t.sent_at, least(
    (
        SELECT acknowledged_at FROM acknowledgements
        WHERE market_id = t.market_id AND owner = t.recipient AND through >= t.sequence ORDER BY through LIMIT 1
    ),
    (SELECT answered_at FROM questions WHERE market_id = t.market_id AND id = t.id)
) AS acknowledged_at
FROM transactions t
WHERE t.market_id = $1 AND t.recipient = $2 AND t.sequence IS NOT NULL AND t.kind NOT LIKE '%\_NOTICE'

-- name: feeds_behind
-- The feeds that were not wholly acknowledged before $2, each with how far it was.
SELECT * FROM (
    SELECT f.owner, f.head, coalesce((
        SELECT through FROM acknowledgements
        WHERE market_id = f.market_id AND owner = f.owner AND acknowledged_at < $2 ORDER BY through DESC LIMIT 1
    ), 0) AS acknowledged
    FROM feeds f WHERE f.market_id = $1 AND f.owner <> '*'
) feeds WHERE acknowledged < head ORDER BY owner;

-- name: span_of_feed
SELECT min(sent_at), max(sent_at) FROM transactions
WHERE market_id = $1 AND recipient = $2 AND sequence > $3 AND sequence <= $4;

-- name: unacknowledged
-- Of a stretch of the feed ($3, $4), what was not acknowledged before its deadline, which a schedule gives ($5, $6).
SELECT deadline, min(sequence), min(sent_at), (array_agg(id ORDER BY sent_at, sequence))[1]
FROM ({receipts}) r, LATERAL (SELECT ($6::timestamptz[])[width_bucket(sent_at, $5::timestamptz[])] AS deadline) d
WHERE sequence > $3 AND sequence <= $4 AND coalesce(acknowledged_at, 'infinity') >= deadline
GROUP BY deadline ORDER BY deadline;

-- name: has_backlog
-- Whether anything sent before $3 was still unacknowledged at $4.
SELECT EXISTS (
    SELECT FROM ({receipts}) r
    WHERE sent_at < $3 AND coalesce(acknowledged_at, 'infinity') >= $4 AND sequence > coalesce((
        SELECT through FROM acknowledgements
        WHERE market_id = $1 AND owner = $2 AND acknowledged_at < $4 ORDER BY through DESC LIMIT 1
    ), 0)
);

-- name: spans_of_period
SELECT recipient, min(sequence), max(sequence), min(sent_at), max(sent_at) FROM transactions
WHERE market_id = $1 AND sent_at >= $2 AND sent_at < $3 AND sequence IS NOT NULL AND recipient = ANY($4)
GROUP BY recipient;

-- name: tally
-- The columns that sum up rows of (took, missed).
count(*) FILTER (WHERE took IS NOT NULL AND NOT missed) AS on_time,
count(*) FILTER (WHERE took IS NOT NULL AND missed) AS late,
count(*) FILTER (WHERE took IS NULL AND missed) AS missing,
count(*) FILTER (WHERE took IS NULL AND NOT missed) AS waiting,
extract(epoch FROM percentile_disc(0.5) WITHIN GROUP (ORDER BY took))::float8 AS median_seconds,
extract(epoch FROM percentile_disc(0.95) WITHIN GROUP (ORDER BY took))::float8 AS p95_seconds,
extract(epoch FROM max(took))::float8 AS longest_seconds

-- name: answers
-- A question that ended unanswered before its deadline was never owed.
SELECT debtor, {tally} FROM (
    SELECT debtor, answered_at - asked_at AS took, overdue AS missed FROM questions
    WHERE market_id = $1 AND asked_at >= $2 AND asked_at < $3 AND debtor = ANY($4) AND duty = 'MUST_ANSWER'
      AND (overdue OR answered_at IS NOT NULL OR closed_at IS NULL)
) owed GROUP BY debtor;

-- name: acknowledgements
-- Of a stretch of the feed ($3, $4), what was sent from the start of a schedule ($5, $6) up to $7, as of $8.
WITH owed AS MATERIALIZED (
    SELECT sent_at, acknowledged_at, ($6::timestamptz[])[width_bucket(sent_at, $5::timestamptz[])] AS deadline
    FROM ({receipts}) r WHERE sequence > $3 AND sequence <= $4 AND sent_at <= $7
)
SELECT {tally} FROM (
    SELECT acknowledged_at - sent_at AS took, coalesce(acknowledged_at, $8) >= deadline AS missed
    FROM owed WHERE deadline IS NOT NULL
) judged;
