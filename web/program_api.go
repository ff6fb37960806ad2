package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"

	"github.com/labstack/echo/v4"

	"credence/domain/program"
	"credence/store"
	"credence/store/programfile"
)

func init() {
	register(func(s *Server) {
		s.get("/api/v1/programs", signedIn, s.apiProgramList)
		s.post("/api/v1/programs", signedIn, s.apiProgramCreate, bodyLimit(programfile.MaxBytes))
		s.get("/api/v1/programs/:program", viewers, s.apiProgramShow)
		s.post("/api/v1/programs/:program/events", engineers, s.apiEventCreate, bodyLimit(programfile.MaxBytes))
		s.get("/api/v1/programs/:program/snapshots", viewers, s.apiSnapshotList)
	})
}

type programEntry struct {
	ID       int64  `json:"id"`
	Name     string `json:"name"`
	Archived bool   `json:"archived"`
	Example  bool   `json:"example"`
}

func (s *Server) apiProgramList(c *request) error {
	programs, err := s.store.Programs(c.ctx(), c.user)
	if err != nil {
		return err
	}
	entries := make([]programEntry, len(programs))
	for i, p := range programs {
		entries[i] = programEntry{p.ID, p.Name, p.Archived, p.Example}
	}
	return c.JSON(http.StatusOK, struct {
		Programs []programEntry `json:"programs"`
	}{entries})
}

type created[ID int64 | program.EventID] struct {
	ID ID `json:"id"`
}

func (s *Server) apiProgramCreate(c *request) error {
	body, err := io.ReadAll(c.Request().Body)
	if err != nil {
		return err
	}
	timeline, err := s.readProgram(c, bytes.NewReader(body), int64(len(body)))
	if err != nil {
		return refuseFault(err, body)
	}
	revision, err := s.store.CreateProgram(c.ctx(), timeline, c.user.ID)
	if err != nil {
		return err
	}
	c.Response().Header().Set("Location", "/api/v1/programs/"+strconv.FormatInt(revision.ProgramID, 10))
	return c.JSON(http.StatusCreated, created[int64]{revision.ProgramID})
}

// readProgram takes the caller's heavy turn for a large file. The file must have arrived, or a
// slow sender would hold the turn.
func (s *Server) readProgram(c *request, file io.Reader, size int64) (timeline *program.Timeline, err error) {
	if size <= defaultBodyLimit {
		return programfile.Read(file)
	}
	err = s.heavy(c, func(context.Context) (err error) {
		timeline, err = programfile.Read(file)
		return err
	})
	return timeline, err
}

// refuseFault tells a body that is not JSON from one that says something wrong.
func refuseFault(err error, body []byte) error {
	fault, ok := errors.AsType[*program.Fault](err)
	switch {
	case !ok:
		return err
	case !json.Valid(bytes.TrimPrefix(body, []byte("\uFEFF"))):
		return refuse(http.StatusBadRequest, fault.Error())
	}
	return refuse(http.StatusUnprocessableEntity, fault.Error())
}

func (s *Server) apiProgramShow(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	file, err := programFile(revision)
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, file)
}

func programFile(revision *store.Revision) ([]byte, error) {
	var file bytes.Buffer
	err := programfile.Write(&file, revision.Program)
	return file.Bytes(), err
}

func (s *Server) apiEventCreate(c *request) error {
	body, err := io.ReadAll(c.Request().Body)
	if err != nil {
		return err
	}
	event, err := programfile.ReadEvent(bytes.NewReader(body))
	if err != nil {
		return refuseFault(err, body)
	}
	appended, err := s.store.Append(c.ctx(), c.program.ID, store.Change{Events: []program.Event{event}, UserID: c.user.ID})
	switch {
	case err != nil:
		return err
	case len(appended.Events) == 0:
		return c.JSON(http.StatusOK, created[program.EventID]{event.ID})
	}
	return c.JSON(http.StatusCreated, created[program.EventID]{appended.Events[0].ID})
}

// apiSnapshotList lists those of the last steps that are computed; pending counts all that are not.
func (s *Server) apiSnapshotList(c *request) error {
	o, err := s.briefOutlookOf(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	wanted := o.Growth
	if c.QueryParams().Has("last") {
		last, err := strconv.Atoi(c.QueryParam("last"))
		if err != nil || last < 0 {
			return refuse(http.StatusBadRequest, "last: must be a whole number, 0 or more")
		}
		wanted = wanted[max(0, len(wanted)-last):]
	}
	c.Response().Header().Set("Content-Type", echo.MIMEApplicationJSON)
	return s.streamSummaries(c, o.Pending, wanted)
}

// streamSummaries holds one snapshot at a time, since a long history runs to many megabytes.
func (s *Server) streamSummaries(c *request, pending int, points []store.TrendPoint) error {
	out, separator := c.Response(), ""
	if _, err := io.WriteString(out, `{"pending":`+strconv.Itoa(pending)+`,"snapshots":[`); err != nil {
		return err
	}
	for _, point := range points {
		if !point.Computed {
			continue
		}
		snapshot, err := s.store.Snapshot(c.ctx(), c.program.ID, point.Step.Key)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(out, separator); err != nil {
			return err
		}
		if err := json.NewEncoder(out).Encode(snapshot.Summary()); err != nil {
			return err
		}
		separator = ","
	}
	_, err := io.WriteString(out, "]}\n")
	return err
}
