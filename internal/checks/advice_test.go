package checks

import (
	"go/ast"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A lower layer says what it has found, with a finding.Kind, and cmd/nave names the flag or the command.
func TestOnlyTheCommandAdvisesItsFlags(t *testing.T) {
	flag := regexp.MustCompile(`--[a-z][a-z-]*`)
	command := regexp.MustCompile(`\bnave (align|analyze|bench|deconvolve|demo|devices|field|layout|live|measure|` +
		`render|room|rotate|speakers|sweep|ui|venue)\b`)
	mayNameCommands := []string{"cmd/nave/internal/web", "internal/sys/jack", "render"}
	eachGoFile(t, func(name string, file *ast.File, places *token.FileSet) {
		folder := path.Dir(name)
		if folder == "cmd/nave" || strings.HasPrefix(name, "bench/") || strings.HasSuffix(name, "_test.go") {
			return
		}
		for node := range ast.Preorder(file) {
			literal, ok := node.(*ast.BasicLit)
			if !ok {
				continue
			}
			named := flag.FindString(literal.Value)
			if named == "" && !slices.Contains(mayNameCommands, folder) {
				named = command.FindString(literal.Value)
			}
			if named != "" {
				t.Errorf("%s:%d: leave %q to cmd/nave/advice.go", name, places.Position(literal.Pos()).Line, named)
			}
		}
	})
}
