-- The last control number used toward each participant. Its 997s and its 814s draw on the same series.
CREATE TABLE edi_counters (
    market_id integer NOT NULL,
    owner text COLLATE "C" NOT NULL,
    last_control integer NOT NULL,
    PRIMARY KEY (market_id, owner)
);

-- Each interchange taken in, with what is needed to give the same reply again.
CREATE TABLE edi_received (
    market_id integer NOT NULL,
    sender text COLLATE "C" NOT NULL,
    mailbox text COLLATE "C" NOT NULL,
    control integer NOT NULL,
    digest bytea NOT NULL,
    received_at timestamptz NOT NULL,
    reply_control integer NOT NULL,
    PRIMARY KEY (market_id, sender, mailbox, control)
);

-- Each LIN loop taken in. It became a submission, or was refused at the door.
CREATE TABLE edi_items (
    market_id integer NOT NULL,
    number bigint GENERATED ALWAYS AS IDENTITY,
    sender text COLLATE "C" NOT NULL,
    reference text COLLATE "C" NOT NULL,
    digest bytea NOT NULL,
    reply_control integer NOT NULL,
    echo jsonb NOT NULL,
    submission bigint,
    refusal jsonb CHECK ((refusal IS NULL) <> (submission IS NULL)),
    -- Its outcome may be in no feed, and has not been fetched yet.
    unreported boolean NOT NULL,
    PRIMARY KEY (market_id, sender, reference, digest, reply_control)
);
CREATE INDEX edi_items_unreported ON edi_items (market_id, sender, number) WHERE unreported;

-- Each interchange of 814s given out, byte for byte.
CREATE TABLE edi_sent (
    market_id integer NOT NULL,
    owner text COLLATE "C" NOT NULL,
    control integer NOT NULL,
    made_at timestamptz NOT NULL,
    -- The furthest position of the feed that this one or an earlier one holds.
    through bigint NOT NULL,
    -- Its sets that no 997 has accepted.
    unaccepted jsonb NOT NULL,
    answered_at timestamptz,
    body bytea NOT NULL,
    PRIMARY KEY (market_id, owner, control)
);
