-- name: points_of_requests
SELECT market_id, id, point_id FROM unnest($1::integer[], $2::text[]) AS wanted (market_id, id), LATERAL (
    SELECT point_id FROM requests WHERE (market_id, id) = (wanted.market_id, wanted.id) LIMIT 1
) request;

-- name: add_looks
-- Rows that two gateways add at once lack each other's points, so a look may be stored twice. `of_point` shows it once.
INSERT INTO customer_looks (market_id, day, participant, who, block, actor, at, seen)
SELECT market_id, day, participant, who, block, actor, at, coalesce(shown | known, shown)
FROM ROWS FROM (json_to_recordset($1) AS (
    market_id integer, day date, participant text, who text, block bigint, actor json, at timestamptz, shown bit(2048)
)) WITH ORDINALITY AS new
LEFT JOIN LATERAL (
    SELECT seen AS known FROM customer_looks
    WHERE (market_id, block, day, participant, who) = (new.market_id, new.block, new.day, new.participant, new.who)
    ORDER BY number DESC LIMIT 1
) latest ON true
WHERE (known IS NULL OR shown | known <> known) AND market_id IN (SELECT id FROM markets WHERE id = ANY($2))
ORDER BY ordinality;

-- name: add_export
INSERT INTO customer_exports (market_id, at, participant, actor, points)
SELECT $1, $2, $3, $4, range_agg(int8range(id, id + 1)) FROM unnest($5::bigint[]) AS shown (id);

-- name: of_point
-- To select from. A look is the day's first row of the block ($3) that has the point's bit ($4). A file lists the point ($2).
-- The bits are numbered from the right, and get_bit counts from the left.
(
    SELECT DISTINCT ON (day, participant, who) at, number, participant, actor, false AS in_export FROM customer_looks
    WHERE market_id = $1 AND block = $3 AND get_bit(seen, length(seen) - 1 - $4) = 1
    ORDER BY day, participant, who, number
)
UNION ALL
SELECT at, number, participant, actor, true FROM customer_exports WHERE market_id = $1 AND points @> $2::bigint
