package web

import (
	_ "embed"
	"net/http"
)

//go:embed openapi.yaml
var openAPIDescription []byte

func init() {
	register(func(s *Server) {
		s.get("/api/v1/openapi.yaml", public, func(c *request) error {
			return c.Blob(http.StatusOK, "application/yaml", openAPIDescription)
		})
	})
}
