-- +goose Up
CREATE TABLE method_results (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    program_id INTEGER NOT NULL REFERENCES programs (id) ON DELETE CASCADE,
    method     TEXT NOT NULL,
    title      TEXT NOT NULL,
    inputs     TEXT NOT NULL, -- as the query of a URL
    answer     TEXT NOT NULL, -- as it was given, whatever a later release would say
    saved_by   INTEGER NOT NULL REFERENCES users (id),
    saved_at   TEXT NOT NULL
) STRICT;
CREATE INDEX method_results_by_program ON method_results (program_id);
