package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
	"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// guard keeps other sites, and whoever lacks the token, away from the page.
type guard struct {
	names  []string // what this computer may be called in a Host header
	cookie string   // named after the port, since all ports of a host share their cookies
	digest string   // of the token; empty if there is none
}

func newGuard(name, port, token string, loopback bool) guard {
	g := guard{names: []string{"localhost", strings.ToLower(name)}, cookie: "nave-" + port}
	if host, err := os.Hostname(); err == nil && !loopback {
		short, _, _ := strings.Cut(strings.ToLower(host), ".")
		g.names = append(g.names, strings.ToLower(host), short, short+".local")
	}
	if token != "" {
		g.digest = digest(token)
	}
	return g
}

func digest(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

// admit reports whether a request may go on, and otherwise answers it.
func (g guard) admit(w http.ResponseWriter, r *http.Request) bool {
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	switch {
	case !g.knowsHost(r):
		http.Error(w, "nave does not answer to this host name; use its IP address", http.StatusForbidden)
	case !fromOwnPage(r):
		http.Error(w, "nave takes no requests from other sites", http.StatusForbidden)
	case g.hasToken(w, r) || r.URL.Path == "/base.css":
		return true
	case r.URL.Path == "/":
		form, _ := embedded.ReadFile("page/token.html")
		header.Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(http.StatusUnauthorized)
		_, _ = w.Write(form)
	default:
		http.Error(w, "the token is missing or wrong", http.StatusUnauthorized)
	}
	return false
}

// knowsHost stops a foreign name that has been made to resolve to this computer.
// The port may be any, as it is behind a tunnel.
func (g guard) knowsHost(r *http.Request) bool {
	name := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
	if ip := net.ParseIP(name); ip != nil {
		local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		return ip.IsLoopback() || ok && ip.Equal(local.IP)
	}
	return name != "" && slices.Contains(g.names, name)
}

// fromOwnPage lets another site link to the page, and do nothing else.
func fromOwnPage(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		return strings.EqualFold(origin, "http://"+r.Host) || strings.EqualFold(origin, "https://"+r.Host)
	}
	site := r.Header.Get("Sec-Fetch-Site")
	opensPage := r.Method == http.MethodGet && r.URL.Path == "/"
	return site == "" || site == "none" || site == "same-origin" || opensPage
}

// hasToken looks in the address, the Authorization header and the cookie, which it sets.
func (g guard) hasToken(w http.ResponseWriter, r *http.Request) bool {
	bearer := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
	if g.digest == "" || g.accepts(digest(bearer)) {
		return true
	}
	if g.accepts(digest(r.URL.Query().Get("token"))) {
		http.SetCookie(w, &http.Cookie{
			Name:     g.cookie,
			Value:    g.digest,
			Path:     "/",
			HttpOnly: true,
			SameSite: http.SameSiteLaxMode,
		})
		return true
	}
	cookie, err := r.Cookie(g.cookie)
	return err == nil && g.accepts(cookie.Value)
}

func (g guard) accepts(digest string) bool {
	return subtle.ConstantTimeCompare([]byte(digest), []byte(g.digest)) == 1
}
