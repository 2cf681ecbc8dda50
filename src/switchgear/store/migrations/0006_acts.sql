-- Administrative acts: who did what, and when by the real clock. `made_by` is a key's id, or says who acted without one.
CREATE TABLE acts (
    market_id integer NOT NULL,
    number bigint GENERATED ALWAYS AS IDENTITY,
    made_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    made_by text COLLATE "C" NOT NULL,
    participant text COLLATE "C",
    action text NOT NULL,
    details json NOT NULL,
    PRIMARY KEY (market_id, number)
);

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON acts FOR EACH ROW EXECUTE FUNCTION refuse_change();
