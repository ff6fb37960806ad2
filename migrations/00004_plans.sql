-- +goose Up
CREATE TABLE plan_scenarios (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    program_id INTEGER NOT NULL REFERENCES programs (id) ON DELETE CASCADE,
    name       TEXT NOT NULL,
    UNIQUE (program_id, name)
) STRICT;

CREATE TABLE plan_actions (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    scenario_id INTEGER NOT NULL REFERENCES plan_scenarios (id) ON DELETE CASCADE,
    event_id    TEXT NOT NULL, -- the id that its result takes in the log, which admits it only once
    version     INTEGER NOT NULL DEFAULT 1,
    content     TEXT NOT NULL  -- JSON
) STRICT;
CREATE INDEX plan_actions_by_scenario ON plan_actions (scenario_id);

CREATE TABLE plan_resources (
    program_id INTEGER PRIMARY KEY REFERENCES programs (id) ON DELETE CASCADE,
    content    TEXT NOT NULL -- JSON
) STRICT;
