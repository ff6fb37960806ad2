package web

import (
	"net/http"
	"strings"

	"credence/static"
)

func init() {
	register(func(s *Server) {
		s.get("/healthz", public, s.healthShow)
		s.get(static.Prefix+"*", public, assetShow)
	})
}

func (s *Server) healthShow(c *request) error {
	if err := s.store.Ping(c.ctx()); err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, []byte(`{"status":"ok"}`+"\n"))
}

func assetShow(c *request) error {
	asset, ok := static.Find(c.Request().URL.Path)
	if !ok {
		return errNotFound
	}
	c.Response().Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	return c.Stream(http.StatusOK, asset.ContentType, strings.NewReader(asset.Content))
}
