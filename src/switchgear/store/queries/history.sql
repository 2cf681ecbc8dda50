-- name: entries
-- To select from by market and point. A request that failed to confirm the point is not tied to it, and is found
-- through the submission that named the point.
SELECT r.market_id, r.point_id, t.position, t.sent_at AS at, t.body ->> 'sender' AS sender, t.recipient,
    true AS confirmed, t.body AS transaction, NULL AS reference, NULL AS operation, NULL::timestamptz AS received_at,
    NULL::jsonb AS decision
FROM requests r JOIN transactions t ON (t.market_id, t.request_id) = (r.market_id, r.id)
UNION ALL
SELECT s.market_id, s.point_id, t.position, t.sent_at, t.body ->> 'sender', t.recipient,
    false, t.body, NULL, NULL, NULL, NULL
FROM submissions s
JOIN requests r ON (r.market_id, r.id) = (s.market_id, s.decision ->> 'request_id') AND r.point_id IS NULL
JOIN transactions t ON (t.market_id, t.request_id) = (r.market_id, r.id)
WHERE s.request_id IS NULL
UNION ALL
SELECT s.market_id, s.point_id, s.position, s.judged_at, s.sender, NULL,
    r.id IS NULL OR r.point_id IS NOT NULL, NULL, s.reference, s.command ->> 'command', s.received_at, s.decision
FROM submissions s LEFT JOIN requests r ON (r.market_id, r.id) = (s.market_id, s.decision ->> 'request_id')
WHERE s.state = 'decided'
