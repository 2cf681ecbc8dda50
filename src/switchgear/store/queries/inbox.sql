-- name: add
-- The moment of receipt and the rules in force are read from the market in the same statement. The rows are numbered
-- as they came, but go in by reference, so that two gateways which hold the same retries cannot deadlock.
INSERT INTO submissions (
    market_id, number, sender, reference, actor, fingerprint, command, point_id, request_id, second_point_id,
    received_at, revision
) OVERRIDING SYSTEM VALUE
SELECT
    m.id, number, sender, reference, actor, fingerprint, command,
    coalesce(point_id, (SELECT id FROM points WHERE market_id = $1 AND esi_id = item.esi_id)),
    request_id, second_point_id, coalesce(m.clock, statement_timestamp()), m.revision
FROM markets m, (
    SELECT nextval('submissions_number_seq'), *
    FROM unnest(
        $2::text[], $3::text[], $4::jsonb[], $5::bytea[], $6::jsonb[], $7::bigint[], $8::text[], $9::bigint[], $10::text[]
    )
) item (number, sender, reference, actor, fingerprint, command, point_id, request_id, second_point_id, esi_id)
WHERE m.id = $1
ORDER BY item.sender, item.reference
ON CONFLICT (market_id, sender, reference) DO NOTHING
RETURNING sender, reference, number, received_at;

-- name: by_references
SELECT number, reference, actor, fingerprint, received_at, decision FROM submissions
WHERE market_id = $1 AND sender = $2 AND reference = ANY($3);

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
SELECT
    ARRAY(SELECT duns FROM senders WHERE duns IS NOT NULL),
    (SELECT min(sender) FROM submissions WHERE market_id = $1 AND state = 'waiting' AND point_id IS NULL) IS NOT NULL;

-- name: claim_points_with_inputs
-- The oldest $3 of each sender's. Workers skip each other's points, and so share the inbox without waiting.
SELECT claimed.id FROM unnest($2::text[]) AS duns, LATERAL (
    SELECT p.id FROM (
        SELECT point_id FROM submissions WHERE market_id = $1 AND state = 'waiting' AND sender = duns ORDER BY number
    ) s, LATERAL (SELECT id FROM points WHERE market_id = $1 AND id = s.point_id FOR NO KEY UPDATE SKIP LOCKED) p
    LIMIT $3
) claimed;

-- name: claim_points_with_timers
SELECT p.id FROM (
    SELECT point_id FROM timers WHERE market_id = $1 AND due_at <= $3 ORDER BY due_at, point_id
) t, LATERAL (
    SELECT id FROM points WHERE market_id = $1 AND id = t.point_id FOR NO KEY UPDATE SKIP LOCKED
) p
LIMIT $2;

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
-- The oldest $3 at each point. A relocation waits at both of its points. `state` is tested in a form that the index
-- of waiting inputs cannot serve: that index is nearly always empty, so the planner would search all of it for each point.
SELECT point, waiting.* FROM unnest($2::bigint[]) AS point, LATERAL (
    SELECT number, sender, reference, command, received_at, revision, request_id, point_id, second_point_id FROM (
        (
            SELECT * FROM submissions WHERE market_id = $1 AND point_id = point AND starts_with(state, 'waiting')
            ORDER BY number LIMIT $3
        )
        UNION ALL
        SELECT * FROM submissions WHERE market_id = $1 AND second_point_id = point AND starts_with(state, 'waiting')
    ) either
    ORDER BY number LIMIT $3
) waiting
ORDER BY number;

-- name: decide
UPDATE submissions s SET state = 'decided', judged_at = new.judged_at, position = new.position, decision = new.decision
FROM unnest($2::bigint[], $3::timestamptz[], $4::bigint[], $5::jsonb[]) AS new (number, judged_at, position, decision)
WHERE s.market_id = $1 AND s.number = ANY($2) AND s.number = new.number;

-- name: hold
WITH held_points AS (
    UPDATE points SET held = true WHERE market_id = $1 AND id = ANY($2) AND NOT held
)
UPDATE submissions SET state = 'held' WHERE market_id = $1 AND number = ANY($3);
