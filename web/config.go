package web

import (
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"
)

// Config holds a server's settings. The zero Config serves plain HTTP and logs nothing.
type Config struct {
	Log *slog.Logger
	// BaseURL is the address at which users reach the server, where that is not the one it listens on.
	BaseURL string
	// TrustedProxies are the addresses or CIDR ranges whose X-Forwarded-For header is believed.
	TrustedProxies []string
}

func (s *Server) configure(config Config) error {
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	if config.BaseURL != "" {
		base, err := url.Parse(strings.TrimSuffix(config.BaseURL, "/"))
		if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" ||
			*base != (url.URL{Scheme: base.Scheme, Host: base.Host}) {
			return fmt.Errorf("base URL %q: give a scheme and a host with no path, such as https://credence.example.com", config.BaseURL)
		}
		s.baseURL = base
	}
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range config.TrustedProxies {
		network, err := parseNetwork(strings.TrimSpace(proxy))
		if err != nil {
			return fmt.Errorf("trusted proxy %q: give an IP address or a CIDR range", proxy)
		}
		trust = append(trust, echo.TrustIPRange(network))
	}
	s.echo.IPExtractor = echo.ExtractIPFromXFFHeader(trust...)
	return nil
}

func parseNetwork(text string) (*net.IPNet, error) {
	if ip := net.ParseIP(text); ip != nil {
		return &net.IPNet{IP: ip, Mask: net.CIDRMask(128, 128)}, nil
	}
	_, network, err := net.ParseCIDR(text)
	return network, err
}

// secure reports whether users reach the server over TLS.
func (s *Server) secure() bool { return s.baseURL != nil && s.baseURL.Scheme == "https" }

// origin starts the links that are handed out: the base URL, or else plain HTTP to host.
func (s *Server) origin(host string) string {
	if s.baseURL != nil {
		return s.baseURL.String()
	}
	return "http://" + host
}
