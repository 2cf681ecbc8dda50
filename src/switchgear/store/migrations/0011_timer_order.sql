-- A midnight's timers are taken in the order of their points, so that a batch works on neighbouring pages.
DROP INDEX timers_due;
CREATE INDEX timers_due ON timers (market_id, due_at, point_id);
