-- A webhook is a position in its owner's feed, so nothing is queued for it and a dead one costs no space.
CREATE TABLE webhooks (
    market_id integer NOT NULL,
    id text COLLATE "C" NOT NULL,
    owner text COLLATE "C" NOT NULL,
    url text NOT NULL,
    secret text NOT NULL,
    former_secret text,
    former_secret_until timestamptz,
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    created_by text NOT NULL,
    paused boolean NOT NULL DEFAULT false,
    delivered_through bigint NOT NULL,
    failures integer NOT NULL DEFAULT 0,
    attempts bigint NOT NULL DEFAULT 0,
    next_attempt_at timestamptz NOT NULL DEFAULT now(),
    -- Counts its owner's changes, so that a delivery under way cannot undo one.
    revision integer NOT NULL DEFAULT 0,
    -- Only the worker that holds the lease delivers. No lock is held meanwhile.
    lease uuid,
    leased_until timestamptz,
    PRIMARY KEY (market_id, id)
);
CREATE INDEX webhooks_by_owner ON webhooks (market_id, owner);
CREATE INDEX webhooks_due ON webhooks (market_id, greatest(next_attempt_at, leased_until)) WHERE NOT paused;

CREATE TABLE webhook_deliveries (
    market_id integer NOT NULL,
    webhook_id text COLLATE "C" NOT NULL,
    number bigint NOT NULL,
    sequence bigint NOT NULL,
    transaction_id text NOT NULL,
    attempted_at timestamptz NOT NULL,
    milliseconds integer NOT NULL,
    status_code integer,
    error text,
    PRIMARY KEY (market_id, webhook_id, number),
    FOREIGN KEY (market_id, webhook_id) REFERENCES webhooks ON DELETE CASCADE
);
