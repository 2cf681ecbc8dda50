-- Bank details, encrypted, under the submission that they came with. They are apart from it so that a new key can be
-- put to them: submissions are append-only.
CREATE TABLE bank_accounts (
    market_id integer NOT NULL,
    owner text COLLATE "C" NOT NULL,
    reference text COLLATE "C" NOT NULL,
    ciphertext bytea NOT NULL,
    PRIMARY KEY (market_id, owner, reference)
);

-- The rules give an assessment one payment. PostgreSQL holds them to it.
CREATE UNIQUE INDEX one_payment_an_assessment ON requests (market_id, (body ->> 'assessment_id'))
    WHERE process = 'DR_PAYMENT';

-- Demand response is a small part of a large market. These find it without reading the rest.
CREATE INDEX requests_of_programs ON requests (market_id, process, received_at, number)
    WHERE process IN ('DR_CASE', 'DR_ASSESSMENT', 'DR_PAYMENT', 'DR_ENROLLMENT');
CREATE INDEX periods_of_programs ON periods (market_id, point_id) WHERE program IS NOT NULL;
