-- +goose Up
-- A milestone names one snapshot, and holds its report as it was first written.
CREATE TABLE milestones (
    id         INTEGER PRIMARY KEY,
    program_id INTEGER NOT NULL REFERENCES programs (id),
    name       TEXT NOT NULL COLLATE NOCASE,
    revision   INTEGER NOT NULL,
    step       INTEGER NOT NULL,
    key        TEXT NOT NULL,
    date       TEXT NOT NULL, -- of the snapshot
    created_by INTEGER NOT NULL REFERENCES users (id),
    created_at TEXT NOT NULL,
    digest     TEXT NOT NULL, -- SHA-256 of the report, in hex
    report     BLOB NOT NULL, -- gzip
    UNIQUE (program_id, name)
) STRICT;

-- +goose StatementBegin
CREATE TRIGGER milestones_no_update BEFORE UPDATE ON milestones BEGIN SELECT RAISE(ABORT, 'milestones is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER milestones_no_delete BEFORE DELETE ON milestones BEGIN SELECT RAISE(ABORT, 'milestones is append-only'); END;
-- +goose StatementEnd

CREATE TABLE fleets (
    program_id INTEGER PRIMARY KEY REFERENCES programs (id),
    units      INTEGER NOT NULL,
    cost       REAL NOT NULL, -- of one failure
    currency   TEXT NOT NULL
) STRICT;
