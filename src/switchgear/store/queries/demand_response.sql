-- name: add_account
INSERT INTO bank_accounts (market_id, owner, reference, ciphertext) VALUES ($1, $2, $3, $4);

-- name: accounts
SELECT owner, reference, ciphertext FROM bank_accounts JOIN unnest($2::text[], $3::text[]) AS wanted (owner, reference)
    USING (owner, reference)
WHERE market_id = $1;

-- name: accounts_after
SELECT market_id, owner, reference, ciphertext FROM bank_accounts
WHERE (market_id, owner, reference) > ($1, $2, $3)
ORDER BY market_id, owner, reference LIMIT $4;

-- name: replace_account
UPDATE bank_accounts SET ciphertext = $4 WHERE market_id = $1 AND owner = $2 AND reference = $3;

-- name: terms
SELECT number, command ->> 'terms' FROM submissions WHERE market_id = $1 AND number = ANY($2);

-- name: points_in_flux
-- The points where who holds a program on the day $2 depends on orders that are still pending.
SELECT point_id FROM requests
WHERE market_id = $1 AND process = 'DR_ENROLLMENT' AND status = 'PENDING' AND day <= $2
UNION
SELECT point_id FROM periods h JOIN requests r USING (market_id, point_id)
WHERE market_id = $1 AND h.program IS NOT NULL AND h.end_day IS NULL AND r.status = 'PENDING' AND r.day <= $2;

-- name: enrolled_on
-- What was enrolled on the day $2, at all points but $3.
SELECT r.distribution_company, h.program, h.holder, count(*), sum((r.body ->> 'reduction_kw')::numeric)
FROM periods h JOIN requests r ON (r.market_id, r.id) = (h.market_id, h.enrollment_id)
WHERE h.market_id = $1 AND h.program IS NOT NULL AND daterange(h.first_day, h.end_day) @> $2::date
  AND h.point_id NOT IN (SELECT unnest($3::bigint[]))
GROUP BY 1, 2, 3;
