package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"encoding/json"
	"slices"
	"strings"

	"credence/domain/program"
	"credence/domain/steering"
)

const (
	maxScenarios       = 12
	maxScenarioActions = 100
)

// Scenario is a saved plan of tests and fixes, in order of date.
type Scenario struct {
	ID      int64
	Name    string
	Actions []PlannedAction
}

// PlannedAction is one test or fix of a scenario.
type PlannedAction struct {
	steering.Action
	ID, ScenarioID int64
	// Version counts its changes.
	Version int
	// EventID is the id of its result. It is done once the log holds that event, and so is its
	// twin in a copied scenario.
	EventID program.EventID
}

const selectPlannedActions = `SELECT a.id, a.scenario_id, a.version, a.event_id, a.content
	FROM plan_actions a JOIN plan_scenarios s ON s.id = a.scenario_id WHERE s.program_id = ?`

func scanPlannedAction(row scanner) (a PlannedAction, err error) {
	var content []byte
	if err := row.Scan(&a.ID, &a.ScenarioID, &a.Version, &a.EventID, &content); err != nil {
		return a, err
	}
	err = json.Unmarshal(content, &a.Action)
	return a, err
}

// Scenarios lists a program's scenarios, oldest first.
func (s *Store) Scenarios(ctx context.Context, programID int64) ([]Scenario, error) {
	scenarios, err := queryAll(ctx, s.reader, func(row scanner) (s Scenario, err error) {
		err = row.Scan(&s.ID, &s.Name)
		return s, err
	}, `SELECT id, name FROM plan_scenarios WHERE program_id = ? ORDER BY id`, programID)
	if err != nil {
		return nil, err
	}
	actions, err := queryAll(ctx, s.reader, scanPlannedAction, selectPlannedActions+` ORDER BY a.content ->> 'date', a.id`, programID)
	for i := range scenarios {
		scenarios[i].Actions = slices.DeleteFunc(slices.Clone(actions), func(a PlannedAction) bool { return a.ScenarioID != scenarios[i].ID })
	}
	return scenarios, err
}

// PlannedAction returns one action of a program's scenarios.
func (s *Store) PlannedAction(ctx context.Context, programID, id int64) (PlannedAction, error) {
	return queryOne(ctx, s.reader, "planned action", scanPlannedAction, selectPlannedActions+` AND a.id = ?`, programID, id)
}

// CreateScenario saves a new scenario with its first actions. Those that have an EventID keep it.
func (s *Store) CreateScenario(ctx context.Context, programID int64, name string, actions ...PlannedAction) (id int64, err error) {
	err = s.write(ctx, func(tx *sql.Tx) error {
		if name, err = freeScenarioName(ctx, tx, programID, 0, name); err != nil {
			return err
		}
		if held, err := queryOne(ctx, tx, "program", scanValue[int], `SELECT count(*) FROM plan_scenarios WHERE program_id = ?`, programID); err != nil {
			return err
		} else if held >= maxScenarios {
			return invalidField("name", "A program has at most %d scenarios. Delete one first.", maxScenarios)
		}
		id, err = queryOne(ctx, tx, "scenario", scanValue[int64], `INSERT INTO plan_scenarios (program_id, name) VALUES (?, ?) RETURNING id`, programID, name)
		for i := 0; err == nil && i < len(actions); i++ {
			err = insertPlannedAction(ctx, tx, programID, id, actions[i])
		}
		return err
	})
	return id, err
}

func freeScenarioName(ctx context.Context, tx *sql.Tx, programID, ownID int64, name string) (string, error) {
	name, err := cleanName("name", name)
	if err != nil {
		return "", err
	}
	taken, err := queryOne(ctx, tx, "program", scanValue[bool], `SELECT count(*) > 0 FROM plan_scenarios WHERE program_id = ? AND name = ? AND id != ?`, programID, name, ownID)
	if taken {
		return "", invalidField("name", "Another scenario has that name.")
	}
	return name, err
}

// RenameScenario gives a scenario a name that no other of the program's has.
func (s *Store) RenameScenario(ctx context.Context, programID, id int64, name string) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		name, err := freeScenarioName(ctx, tx, programID, id, name)
		if err != nil {
			return err
		}
		return execOne(ctx, tx, "scenario", `UPDATE plan_scenarios SET name = ? WHERE program_id = ? AND id = ?`, name, programID, id)
	})
}

// RemoveScenario deletes a scenario. The results that were recorded from it stay in the log.
func (s *Store) RemoveScenario(ctx context.Context, programID, id int64) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		return execOne(ctx, tx, "scenario", `DELETE FROM plan_scenarios WHERE program_id = ? AND id = ?`, programID, id)
	})
}

// AddPlannedAction adds an action to a scenario, unless the scenario has one with the same EventID.
func (s *Store) AddPlannedAction(ctx context.Context, programID int64, a PlannedAction) error {
	return s.write(ctx, func(tx *sql.Tx) error { return insertPlannedAction(ctx, tx, programID, a.ScenarioID, a) })
}

// NewPlannedEventID makes an EventID for an action. It is random because a program's log may come
// from another database, with the results of that one's plans.
func NewPlannedEventID() program.EventID {
	return program.EventID("plan-" + strings.ToLower(rand.Text()[:8]))
}

func insertPlannedAction(ctx context.Context, tx *sql.Tx, programID, scenarioID int64, a PlannedAction) error {
	held, err := queryAll(ctx, tx, scanValue[program.EventID], `SELECT a.event_id FROM plan_actions a
		JOIN plan_scenarios s ON s.id = a.scenario_id WHERE s.program_id = ? AND s.id = ?`, programID, scenarioID)
	switch {
	case err != nil || slices.Contains(held, a.EventID):
		return err
	case len(held) >= maxScenarioActions:
		return Errorf(Invalid, "A scenario holds at most %d tests and fixes.", maxScenarioActions)
	case a.EventID == "":
		a.EventID = NewPlannedEventID()
	}
	content, err := json.Marshal(a.Action)
	if err != nil {
		return err
	}
	return execOne(ctx, tx, "scenario", `INSERT INTO plan_actions (scenario_id, event_id, content)
		SELECT id, ?, ? FROM plan_scenarios WHERE program_id = ? AND id = ?`, a.EventID, string(content), programID, scenarioID)
}

// ChangePlannedAction replaces an action. It is a Conflict if the stored one is no longer of that Version.
func (s *Store) ChangePlannedAction(ctx context.Context, programID int64, a PlannedAction) error {
	content, err := json.Marshal(a.Action)
	if err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		stored, err := queryOne(ctx, tx, "planned action", scanPlannedAction, selectPlannedActions+` AND a.id = ?`, programID, a.ID)
		if err != nil {
			return err
		}
		if stored.Version != a.Version {
			return Errorf(Conflict, "Someone changed this while you were working, so nothing was saved. Save again to replace their version.")
		}
		return execOne(ctx, tx, "planned action", `UPDATE plan_actions SET content = ?, version = version + 1 WHERE id = ?`, string(content), a.ID)
	})
}

// RemovePlannedAction takes an action out of its scenario.
func (s *Store) RemovePlannedAction(ctx context.Context, programID, id int64) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		return execOne(ctx, tx, "planned action", `DELETE FROM plan_actions WHERE id = ? AND scenario_id IN (SELECT id FROM plan_scenarios WHERE program_id = ?)`, id, programID)
	})
}
