-- +goose Up
-- A revision is one atomic change of a program: its creation, some new events, or new settings.
CREATE TABLE revisions (
    program_id  INTEGER NOT NULL REFERENCES programs (id),
    number      INTEGER NOT NULL, -- from 1
    events      INTEGER NOT NULL, -- the length of the log after it
    header      TEXT,             -- the program file without its events, if this revision changed it
    receipt     BLOB,             -- tells a form that was sent twice
    user_id     INTEGER REFERENCES users (id),
    recorded_at TEXT NOT NULL,
    PRIMARY KEY (program_id, number)
) STRICT;
CREATE UNIQUE INDEX revisions_by_receipt ON revisions (program_id, receipt) WHERE receipt IS NOT NULL;

CREATE TABLE events (
    program_id INTEGER NOT NULL,
    position   INTEGER NOT NULL, -- from 0, in order of entry
    revision   INTEGER NOT NULL,
    body       TEXT NOT NULL,    -- as in a program file
    PRIMARY KEY (program_id, position),
    FOREIGN KEY (program_id, revision) REFERENCES revisions (program_id, number)
) STRICT;

-- A step was part of its program from one revision up to, but not including, another.
CREATE TABLE steps (
    program_id INTEGER NOT NULL REFERENCES programs (id),
    key        TEXT NOT NULL,
    number     INTEGER NOT NULL,
    since      INTEGER NOT NULL,
    until      INTEGER,
    PRIMARY KEY (program_id, key, since)
) STRICT, WITHOUT ROWID;

-- The figures of one block or mode, stored once however many snapshots hold them.
CREATE TABLE snapshot_items (
    id         INTEGER PRIMARY KEY,
    program_id INTEGER NOT NULL REFERENCES programs (id),
    path       TEXT NOT NULL,
    digest     BLOB NOT NULL,
    data       BLOB NOT NULL,
    UNIQUE (program_id, path, digest)
) STRICT;

CREATE TABLE snapshots (
    program_id  INTEGER NOT NULL REFERENCES programs (id),
    key         TEXT NOT NULL,
    head        BLOB NOT NULL, -- all but the items
    items       BLOB NOT NULL, -- runs of ids in snapshot_items
    computed_at TEXT NOT NULL,
    PRIMARY KEY (program_id, key)
) STRICT;

-- +goose StatementBegin
CREATE TRIGGER revisions_no_update BEFORE UPDATE ON revisions BEGIN SELECT RAISE(ABORT, 'revisions is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER revisions_no_delete BEFORE DELETE ON revisions BEGIN SELECT RAISE(ABORT, 'revisions is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, 'events is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER events_no_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'events is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER snapshots_no_update BEFORE UPDATE ON snapshots BEGIN SELECT RAISE(ABORT, 'snapshots is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER snapshots_no_delete BEFORE DELETE ON snapshots BEGIN SELECT RAISE(ABORT, 'snapshots is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER snapshot_items_no_update BEFORE UPDATE ON snapshot_items BEGIN SELECT RAISE(ABORT, 'snapshot_items is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER snapshot_items_no_delete BEFORE DELETE ON snapshot_items BEGIN SELECT RAISE(ABORT, 'snapshot_items is append-only'); END;
-- +goose StatementEnd
