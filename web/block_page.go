package web

import (
	"context"
	"net/http"
	"slices"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/views"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/blocks/:block", guests, s.blockShow)
		s.get("/programs/:program/blocks/:block/:mode", guests, s.blockShow)
	})
}

func (s *Server) blockShow(c *request) error {
	o, err := s.outlook(c)
	if err != nil {
		return err
	}
	path := program.BlockID(c.textParam("block")).Path()
	if mode := c.textParam("mode"); mode != "" {
		path = program.BlockID(path).Mode(program.ModeID(mode))
	}
	if mode := o.Now.Mode(path); mode != nil {
		path = mode.Path // of the original, where a copy was named
	}
	page := views.ItemPage{Outlook: o, Path: path, Model: o.Now, Shown: o.Snapshot, Query: c.QueryParams(), Lens: views.LensOf(o.Timeline, c.QueryParams())}
	if !holds(o.Now, path) {
		if err := s.showLastStanding(c, &page); err != nil {
			return err
		}
	}
	if page.Trend, err = s.store.Trend(c.ctx(), o.Revision, path); err != nil {
		return err
	}
	if page.Lens.In(page.Shown, path) != nil {
		if page.Prior, err = s.priorOf(c, page.Model, path, page.Lens.Age); err != nil {
			return err
		}
	}
	return c.render(views.BlockPage(page))
}

func holds(model *program.Model, path program.Path) bool {
	return model.Mode(path) != nil || model.Block(program.BlockID(path)) != nil
}

// showLastStanding turns the page of an item that has been removed to the last step that had it.
func (s *Server) showLastStanding(c *request, page *views.ItemPage) (err error) {
	for _, step := range slices.Backward(page.Steps) {
		if blockID, _ := page.Path.Split(); hasBlock(step.Model.Root, blockID) && holds(step.Model, page.Path) {
			page.Model = step.Model
			page.Shown, err = s.snapshotOf(c, step)
			return err
		}
	}
	return refuse(http.StatusNotFound, "The diagram has no such block or failure mode, and no snapshot had one.")
}

// hasBlock walks the diagram, since Model.Block would keep an index for every step that is asked.
func hasBlock(root *program.Node, id program.BlockID) bool {
	for node := range root.Blocks() {
		if node.ID == id {
			return true
		}
	}
	return false
}

// priorOf is what the estimates of an item's modes say of it before any evidence, or nil.
func (s *Server) priorOf(c *request, model *program.Model, path program.Path, age float64) (prior *inference.Figure, err error) {
	blockID, _ := path.Split()
	node := model.Block(blockID)
	if mode := model.Mode(path); mode != nil {
		node = node.Keeping(func(other *program.ModeState) bool { return other == mode })
	}
	err = s.heavy(c, func(ctx context.Context) error {
		posterior, err := s.engine.Solve(ctx, model.Untested(node))
		if err != nil {
			return err
		}
		if figure, ok := posterior.At(age).Figure(node); ok {
			prior = &figure
		}
		return nil
	})
	return prior, err
}
