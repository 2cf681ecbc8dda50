-- name: add
-- The moment of receipt and the rules in force are read from the market in the same statement.
INSERT INTO submissions (
    market_id, sender, reference, fingerprint, command, point_id, request_id, second_point_id, received_at, revision
)
SELECT id, $2, $3, $4, $5, $6, $7, $8, coalesce(clock, clock_timestamp()), revision FROM markets WHERE id = $1
ON CONFLICT (market_id, sender, reference) DO NOTHING
RETURNING number, reference, fingerprint, received_at, decision;

-- name: by_reference
SELECT number, reference, fingerprint, received_at, decision FROM submissions
WHERE market_id = $1 AND sender = $2 AND reference = $3;

-- name: decisions
SELECT number, decision FROM submissions WHERE market_id = $1 AND number = ANY($2) AND state = 'decided';

-- name: senders_waiting
-- One step through the index for each sender, however many inputs it has waiting.
WITH RECURSIVE senders (duns) AS (
    SELECT min(sender) FROM submissions WHERE market_id = $1 AND state = 'waiting'
    UNION ALL
    SELECT (SELECT min(sender) FROM submissions WHERE market_id = $1 AND state = 'waiting' AND sender > duns)
    FROM senders WHERE duns IS NOT NULL
)
SELECT duns FROM senders WHERE duns IS NOT NULL;

-- name: claim_points_with_inputs
-- The oldest $3 of each sender's. Workers skip each other's points, and so share the inbox without waiting.
SELECT claimed.id FROM unnest($2::text[]) AS duns, LATERAL (
    SELECT p.id FROM submissions s JOIN points p ON (p.market_id, p.id) = (s.market_id, s.point_id)
    WHERE s.market_id = $1 AND s.state = 'waiting' AND s.sender = duns
    ORDER BY s.number LIMIT $3
    FOR NO KEY UPDATE OF p SKIP LOCKED
) claimed;

-- name: claim_points_with_timers
SELECT p.id FROM timers t JOIN points p ON (p.market_id, p.id) = (t.market_id, t.point_id)
WHERE t.market_id = $1 AND t.due_at <= $3
ORDER BY t.due_at LIMIT $2
FOR NO KEY UPDATE OF p SKIP LOCKED;

-- name: claim_strays
-- Inputs that name no real point have no point to lock.
SELECT claimed.* FROM unnest($2::text[]) AS duns, LATERAL (
    SELECT number, sender, reference, command, received_at, revision, request_id, point_id, second_point_id
    FROM submissions
    WHERE market_id = $1 AND state = 'waiting' AND point_id IS NULL AND sender = duns
    ORDER BY number LIMIT $3
    FOR NO KEY UPDATE SKIP LOCKED
) claimed;

-- name: claim_points
SELECT id FROM points WHERE market_id = $1 AND id = ANY($2) FOR NO KEY UPDATE SKIP LOCKED;

-- name: waiting_at
-- The oldest $3 at each point. A relocation waits at both of its points.
SELECT point, waiting.* FROM unnest($2::bigint[]) AS point, LATERAL (
    SELECT number, sender, reference, command, received_at, revision, request_id, point_id, second_point_id FROM (
        (
            SELECT * FROM submissions WHERE market_id = $1 AND state = 'waiting' AND point_id = point
            ORDER BY number LIMIT $3
        )
        UNION ALL
        SELECT * FROM submissions WHERE market_id = $1 AND state = 'waiting' AND second_point_id = point
    ) either
    ORDER BY number LIMIT $3
) waiting
ORDER BY number;

-- name: decide
UPDATE submissions SET state = 'decided', judged_at = $3, position = $4, decision = $5
WHERE market_id = $1 AND number = $2;

-- name: hold
WITH held_points AS (
    UPDATE points SET held = true WHERE market_id = $1 AND id = ANY($2) AND NOT held
)
UPDATE submissions SET state = 'held' WHERE market_id = $1 AND number = ANY($3);
