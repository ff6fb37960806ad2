// Package static embeds the style sheets, the scripts and the vendored libraries.
// Every file in css/ and js/ is bundled in name order, so a feature only adds its own.
package static

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
)

//go:embed css js vendor icon.svg
var files embed.FS

// Prefix starts the URL of every asset.
const Prefix = "/static/"

// Asset is a file for the browser. Its URL changes with its content, so it can be cached for good.
type Asset struct {
	URL         string
	ContentType string
	Content     string
}

const javascript = "text/javascript; charset=utf-8"

// The assets.
var (
	Styles   = bundle("credence.css", "text/css; charset=utf-8", "css/*.css")
	Scripts  = bundle("credence.js", javascript, "js/*.js")
	HTMX     = bundle("htmx.js", javascript, "vendor/htmx/htmx.min.js")
	ECharts  = bundle("echarts.js", javascript, "vendor/echarts/echarts.min.js")
	Icon     = bundle("icon.svg", "image/svg+xml", "icon.svg")
	Licences = bundle("licences.txt", "text/plain; charset=utf-8", "vendor/*/[LN][IO]*")
)

// Find returns the asset served at a URL.
func Find(url string) (Asset, bool) {
	for _, asset := range []Asset{Styles, Scripts, HTMX, ECharts, Icon, Licences} {
		if asset.URL == url {
			return asset, true
		}
	}
	return Asset{}, false
}

func bundle(name, contentType, pattern string) Asset {
	paths, err := fs.Glob(files, pattern)
	if err != nil || len(paths) == 0 {
		panic("static: nothing is embedded at " + pattern)
	}
	var content bytes.Buffer
	for _, path := range paths {
		part, err := files.ReadFile(path)
		if err != nil {
			panic(err)
		}
		content.Write(part)
		content.WriteByte('\n')
	}
	sum := sha256.Sum256(content.Bytes())
	return Asset{URL: fmt.Sprintf("%s%x/%s", Prefix, sum[:6], name), ContentType: contentType, Content: content.String()}
}
