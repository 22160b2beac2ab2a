// Package workbench holds the web page. Its sources are in src; "npm run build" makes bundle from them,
// which is committed so that building the binary needs only Go.
package workbench

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"hash/crc32"
	"net/http"
	"path"
	"time"
)

//go:embed bundle
var bundle embed.FS

// Serve replies with a file of the bundle, or the page for the empty name. It reports whether there is one.
func Serve(w http.ResponseWriter, r *http.Request, name string) bool {
	name = cmp.Or(name, "index.html")
	content, err := bundle.ReadFile("bundle/" + name)
	if err != nil {
		return false
	}
	// The system's own table of types is not used: on Windows it may call a script plain text.
	w.Header().Set("Content-Type", map[string]string{
		".html": "text/html; charset=utf-8", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml",
		".txt": "text/plain; charset=utf-8", ".woff2": "font/woff2",
	}[path.Ext(name)])
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", fmt.Sprintf(`"%08x"`, crc32.ChecksumIEEE(content)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return true
}
