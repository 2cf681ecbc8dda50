-- name: save
INSERT INTO requests (market_id, id, point_id, process, status, party, distribution_company, firm, received_at, day, body)
VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
ON CONFLICT (market_id, id) DO UPDATE SET
    status = excluded.status, party = excluded.party, distribution_company = excluded.distribution_company,
    firm = excluded.firm, day = excluded.day, body = excluded.body;

-- name: by_ids
SELECT body FROM requests WHERE market_id = $1 AND id = ANY($2);

-- name: save_question
INSERT INTO questions (
    market_id, point_id, id, request_id, kind, debtor, asked_at, duty, only_reports, business_days,
    answer_by, answered_at, overdue, closed_at
) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)
ON CONFLICT (market_id, id) DO UPDATE SET
    answer_by = excluded.answer_by, answered_at = excluded.answered_at, overdue = excluded.overdue,
    closed_at = excluded.closed_at;

-- name: deadlines
SELECT id, answer_by FROM questions
WHERE market_id = $1 AND id = ANY($2) AND closed_at IS NULL AND answered_at IS NULL;

-- name: add_follow_up
INSERT INTO follow_ups (market_id, id, kind, opened_at, participant, point_id, body) VALUES ($1, $2, $3, $4, $5, $6, $7)
ON CONFLICT DO NOTHING;

-- name: add_letter
INSERT INTO letters (market_id, id, kind, due_at, point_id, body) VALUES ($1, $2, $3, $4, $5, $6);
