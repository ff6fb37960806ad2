// Package web serves the pages and the JSON API.
package web

import (
	"context"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"credence/domain/inference"
	"credence/store"
	"credence/web/internal/recompute"
)

// Server is the web application.
type Server struct {
	store   *store.Store
	log     *slog.Logger
	baseURL *url.URL // nil unless configured
	echo    *echo.Echo
	csrf    echo.MiddlewareFunc
	limiter *workLimiter
	workers []func(context.Context)

	engine *inference.Engine
	worker *recompute.Worker
	// compute makes the snapshots that are stored. Tests replace it, to hold one up or to fail.
	compute recompute.Compute

	// dispatch calls the handler of an admitted request. The test of who is admitted replaces it.
	dispatch func(handler, *request) error
}

// features holds each feature's setup; a feature's routes file adds its own.
var features []func(*Server)

// register has setup called for every new Server, to add routes and workers. Call it from init.
func register(setup func(*Server)) { features = append(features, setup) }

// New builds the application on an open store.
func New(db *store.Store, config Config) (*Server, error) {
	s := &Server{store: db, log: config.Log, echo: echo.New(), limiter: newWorkLimiter()}
	s.dispatch = func(handle handler, c *request) error { return handle(c) }
	if err := s.configure(config); err != nil {
		return nil, err
	}
	s.useMiddleware()
	for _, setup := range features {
		setup(s)
	}
	return s, nil
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.echo.ServeHTTP(w, r) }
