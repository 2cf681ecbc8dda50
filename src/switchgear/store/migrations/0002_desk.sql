-- The operator's desk: letters and their links, follow-ups, and the daily round.

ALTER TABLE letters
    -- Drawn at random, so that nothing which the hub shows to anyone else leads to it.
    ADD COLUMN link_secret uuid NOT NULL DEFAULT gen_random_uuid(),
    ADD COLUMN batch_id text COLLATE "C",
    ADD COLUMN sent_at timestamptz,
    -- When it left the desk, by the real clock. It keeps the template of that moment.
    ADD COLUMN worded_at timestamptz;
CREATE UNIQUE INDEX letters_by_link ON letters (market_id, link_secret);
CREATE INDEX letters_by_due_date ON letters (market_id, due_at, number);
CREATE INDEX letters_unsent ON letters (market_id, due_at, number) WHERE sent_at IS NULL;
CREATE INDEX letters_by_point ON letters (market_id, point_id);
CREATE INDEX letters_by_batch ON letters (market_id, batch_id) WHERE batch_id IS NOT NULL;

CREATE TABLE letter_batches (
    market_id integer NOT NULL,
    id text COLLATE "C" NOT NULL,
    number bigint GENERATED ALWAYS AS IDENTITY,
    owner text COLLATE "C" NOT NULL,
    made_at timestamptz NOT NULL,
    size integer NOT NULL,
    PRIMARY KEY (market_id, id)
);
CREATE INDEX letter_batches_in_order ON letter_batches (market_id, number);

-- Every version is kept. One with no source goes back to the shipped template.
CREATE TABLE letter_templates (
    market_id integer NOT NULL,
    kind text NOT NULL,
    saved_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    saved_by text NOT NULL,
    source text,
    PRIMARY KEY (market_id, kind, saved_at)
);

ALTER TABLE follow_ups
    ADD COLUMN notes jsonb NOT NULL DEFAULT '[]',
    ADD COLUMN resolved_at timestamptz,
    ADD COLUMN resolved_by text COLLATE "C";
CREATE INDEX follow_ups_by_time ON follow_ups (market_id, opened_at, number);
CREATE INDEX follow_ups_open ON follow_ups (market_id, opened_at, number) WHERE resolved_at IS NULL;
CREATE INDEX follow_ups_by_participant ON follow_ups (market_id, participant, kind, opened_at);

-- Every acknowledgement deadline falls at a close of business, so one timer serves all of a market's.
CREATE TABLE rounds (
    market_id integer PRIMARY KEY,
    due_at timestamptz NOT NULL,
    -- For each feed, the position up to which no deadline is left to judge.
    judged_through jsonb NOT NULL DEFAULT '{}'
);

-- For reports over a period. Rows arrive roughly in order of time, so these cost a write almost nothing.
CREATE INDEX transactions_by_time ON transactions USING brin (sent_at) WITH (autosummarize = on);
CREATE INDEX questions_by_time ON questions USING brin (asked_at) WITH (autosummarize = on);
