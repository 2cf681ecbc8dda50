-- For pgbench: lock a point, and write the rows that deciding a switch writes, with the bodies of a real decision.
-- The new rows go to market 0, which no worker looks at. The feeds' counters are left out: they would queue the clients.
\set n :n + 1
\set number :client_id * {each} + :n
\set point (:number + {first}) * {stride} % {points} + 1
BEGIN;
SELECT id FROM points WHERE market_id = {market} AND id = :point FOR NO KEY UPDATE;
UPDATE points SET serial = serial WHERE market_id = {market} AND id = :point;
INSERT INTO baselines (market_id, point_id, position, body) VALUES (0, :point, :number, {baseline});
INSERT INTO timers (market_id, point_id, due_at) VALUES (0, :point, now());
INSERT INTO requests (market_id, id, point_id, process, status, party, distribution_company, received_at, day, body)
VALUES (0, md5(:number::text), :point, 'SWITCH', 'IN_REVIEW', '0992' || lpad((:point::bigint % 100)::text, 5, '0'), '099100000', now(), current_date, {request});
INSERT INTO questions (market_id, point_id, id, request_id, kind, debtor, asked_at, duty, only_reports, business_days, answer_by, overdue)
VALUES (0, :point, md5(:number::text), md5(:number::text), 'ENROLLMENT_REQUEST', '099100000', now(), 'MUST_ANSWER', false, 2, now(), false);
INSERT INTO transactions (market_id, position, id, recipient, sequence, kind, sent_at, request_id, changes_status, body)
VALUES (0, :number, md5(:number::text), '099100000', :number, 'ENROLLMENT_REQUEST', now(), md5(:number::text), true, {transaction});
UPDATE submissions SET state = 'decided', judged_at = now(), position = :number, decision = {decision}
WHERE market_id = 0 AND number = -(:number::bigint);
COMMIT;
