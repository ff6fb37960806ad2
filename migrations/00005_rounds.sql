-- +goose Up
CREATE TABLE rounds (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    program_id  INTEGER NOT NULL REFERENCES programs (id) ON DELETE CASCADE,
    title       TEXT NOT NULL,
    briefing    TEXT NOT NULL,
    age         TEXT NOT NULL, -- JSON
    questions   TEXT NOT NULL, -- JSON; answers and decisions refer to them by index
    due         TEXT NOT NULL,
    state       TEXT NOT NULL CHECK (state IN ('open', 'closed', 'recorded', 'abandoned')),
    version     INTEGER NOT NULL DEFAULT 1, -- rises with every change that a review would show
    once        TEXT, -- the token of the form that opened it
    opened_by   INTEGER NOT NULL REFERENCES users (id),
    opened_at   TEXT NOT NULL,
    recorded_in INTEGER, -- the revision of the program that holds its batch
    UNIQUE (program_id, once)
) STRICT;

CREATE TABLE round_experts (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    round_id INTEGER NOT NULL REFERENCES rounds (id) ON DELETE CASCADE,
    name     TEXT NOT NULL,
    weight   REAL NOT NULL DEFAULT 1
) STRICT;
CREATE INDEX round_experts_by_round ON round_experts (round_id);

CREATE TABLE round_answers (
    expert_id INTEGER NOT NULL REFERENCES round_experts (id) ON DELETE CASCADE,
    question  INTEGER NOT NULL,
    typed     TEXT NOT NULL, -- the form as it was last seen, as the query of a URL
    sent      TEXT NOT NULL DEFAULT '', -- the form that gave the answer
    answer    TEXT, -- JSON; NULL for a draft or a skipped question
    skipped   INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (expert_id, question)
) STRICT;

CREATE TABLE round_decisions (
    round_id INTEGER NOT NULL REFERENCES rounds (id) ON DELETE CASCADE,
    question INTEGER NOT NULL,
    decision TEXT NOT NULL, -- JSON
    PRIMARY KEY (round_id, question)
) STRICT;
