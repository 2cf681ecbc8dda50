-- A sandbox made through the API is removed when its lease ends. The demo's has none.
CREATE TABLE sandbox_leases (
    market_id integer PRIMARY KEY,
    -- Who made it. A sandbox made with another sandbox's key counts against whoever made that one.
    sponsor text COLLATE "C" NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX sandbox_leases_by_sponsor ON sandbox_leases (sponsor);
CREATE INDEX sandbox_leases_by_end ON sandbox_leases (expires_at);
