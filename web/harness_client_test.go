package web

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"time"

	"golang.org/x/net/html"

	"credence/store"
)

// client makes requests as a browser on the site's own pages would, and does not follow redirects.
type client struct {
	site   *site
	http   *http.Client
	header http.Header
}

// stranger is a client that is not signed in.
func (s *site) stranger() *client {
	transport := &http.Transport{ExpectContinueTimeout: time.Minute}
	s.t.Cleanup(transport.CloseIdleConnections)
	return &client{site: s, header: http.Header{"Sec-Fetch-Site": {"same-origin"}}, http: &http.Client{
		Transport:     transport,
		Jar:           must(cookiejar.New(nil))(s.t),
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// as is a client that is signed in.
func (s *site) as(user store.User) *client {
	c := s.stranger()
	secret := must(s.store.CreateSession(s.t.Context(), user.ID))(s.t)
	c.http.Jar.SetCookies(must(url.Parse(s.url))(s.t), []*http.Cookie{{Name: sessionCookie, Value: secret}})
	return c
}

// api is a client that holds an API token.
func (s *site) api(user store.User) *client {
	return s.stranger().with("Authorization", "Bearer "+must(s.store.CreateToken(s.t.Context(), user.ID, "Test"))(s.t))
}

// with is the same client with one header set, or if value is empty removed.
func (c *client) with(name, value string) *client {
	header := c.header.Clone()
	header.Del(name)
	if value != "" {
		header.Set(name, value)
	}
	return &client{c.site, c.http, header}
}

func (c *client) htmx() *client { return c.with("HX-Request", "true") }

func (c *client) get(path string) *reply {
	c.site.t.Helper()
	return c.send(http.MethodGet, path, "", nil)
}

// post submits a form, given as name, value, name, value.
func (c *client) post(path string, fields ...string) *reply {
	c.site.t.Helper()
	values := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		values.Add(fields[i], fields[i+1])
	}
	return c.send(http.MethodPost, path, "application/x-www-form-urlencoded", strings.NewReader(values.Encode()))
}

func (c *client) postJSON(path, body string) *reply {
	c.site.t.Helper()
	return c.send(http.MethodPost, path, "application/json", strings.NewReader(body))
}

// upload submits a form with one file.
func (c *client) upload(path, field, filename string, content []byte, fields ...string) *reply {
	t := c.site.t
	t.Helper()
	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	for i := 0; i < len(fields); i += 2 {
		succeed(t, parts.WriteField(fields[i], fields[i+1]))
	}
	must(must(parts.CreateFormFile(field, filename))(t).Write(content))(t)
	succeed(t, parts.Close())
	return c.send(http.MethodPost, path, parts.FormDataContentType(), &body)
}

// send takes a path, or a whole link to the site.
func (c *client) send(method, path, contentType string, body io.Reader) *reply {
	t := c.site.t
	t.Helper()
	request := must(http.NewRequest(method, c.site.url+strings.TrimPrefix(path, c.site.url), body))(t)
	request.Header = c.with("Content-Type", contentType).header
	response := must(c.http.Do(request))(t)
	defer response.Body.Close()
	return &reply{c, method + " " + path, response.StatusCode, response.Header, string(must(io.ReadAll(response.Body))(t))}
}

// reply is a response. Its checks return it, so they chain.
type reply struct {
	client  *client
	request string
	status  int
	header  http.Header
	body    string
}

func (r *reply) wantStatus(status int) *reply {
	r.client.site.t.Helper()
	if r.status != status {
		r.client.site.t.Fatalf("%s: status %d, want %d\n%.1500s", r.request, r.status, status, r.text())
	}
	return r
}

// wantText checks for each text among the words that a reader sees.
func (r *reply) wantText(texts ...string) *reply {
	r.client.site.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.text(), text) {
			r.client.site.t.Errorf("%s: no %q in\n%.3000s", r.request, text, r.text())
		}
	}
	return r
}

func (r *reply) wantNoText(texts ...string) *reply {
	r.client.site.t.Helper()
	for _, text := range texts {
		if strings.Contains(r.text(), text) {
			r.client.site.t.Errorf("%s: unwanted %q in\n%.3000s", r.request, text, r.text())
		}
	}
	return r
}

// follow checks that the reply is a redirect, and gets the page that it names.
func (r *reply) follow() *reply {
	r.client.site.t.Helper()
	return r.client.get(r.wantStatus(http.StatusSeeOther).header.Get("Location"))
}

// decode reads a JSON reply into what target points to.
func (r *reply) decode(target any) {
	r.client.site.t.Helper()
	succeed(r.client.site.t, json.Unmarshal([]byte(r.body), target))
}

// text is a page's words with single spaces, or the body of any other reply.
func (r *reply) text() string {
	if !strings.HasPrefix(r.header.Get("Content-Type"), "text/html") {
		return r.body
	}
	var words strings.Builder
	for node := range r.document().Descendants() {
		if node.Type == html.TextNode && node.Parent.Data != "script" && node.Parent.Data != "style" {
			words.WriteString(node.Data + " ")
		}
	}
	return strings.Join(strings.Fields(words.String()), " ")
}

// value is the value of the first input with that name or aria-label.
func (r *reply) value(name string) string {
	r.client.site.t.Helper()
	for node := range r.document().Descendants() {
		if node.Data == "input" && (attributeOf(node, "name") == name || attributeOf(node, "aria-label") == name) {
			return attributeOf(node, "value")
		}
	}
	r.client.site.t.Fatalf("%s: no input %q in\n%.1500s", r.request, name, r.text())
	return ""
}

func (r *reply) document() *html.Node {
	return must(html.Parse(strings.NewReader(r.body)))(r.client.site.t)
}

func attributeOf(node *html.Node, name string) string {
	for _, attr := range node.Attr {
		if attr.Key == name {
			return attr.Val
		}
	}
	return ""
}
