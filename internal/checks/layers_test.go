package checks

import (
	"go/ast"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nave/nave/internal/testenv"
)

// layers gives the layer of a folder. A key that ends in a slash stands for
// everything below it, and the longest key wins.
var layers = map[string]int{
	"cmd/": 6, "bench/": 6, "examples/": 6, "internal/checks/": 6,
	"cmd/nave/internal/": 5,
	"render/":            4, "tools/field/": 4, "tools/modes/": 4,
	"engine/": 3,
	"scene/":  2, "rir/": 2, "measurements/": 2, "convolver/": 2, "mixer/": 2, "reverb/": 2,
	"wfs/": 2, "venue/": 2, "spatial/": 2, "tools/": 2,
	"internal/dsp/": 1, "internal/format/": 1, "internal/sys/": 1, "internal/testenv/": 1,
	"spatial": 0,
}

func layerOf(t *testing.T, folder string) int {
	t.Helper()
	if layer, ok := layers[folder]; ok {
		return layer
	}
	for parent := folder; parent != "."; parent = path.Dir(parent) {
		if layer, ok := layers[parent+"/"]; ok {
			return layer
		}
	}
	t.Fatalf("%s is in no layer", folder)
	return 0
}

func TestImportsPointDown(t *testing.T) {
	eachGoFile(t, func(name string, file *ast.File, _ *token.FileSet) {
		own := layerOf(t, path.Dir(name))
		for _, spec := range file.Imports {
			folder, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if !ours {
				continue
			}
			layer := layerOf(t, folder)
			// Any test may use the helpers for tests.
			forTests := folder == "internal/testenv" && strings.HasSuffix(name, "_test.go")
			if layer > own && !forTests {
				t.Errorf("%s, in layer %d, imports %s, in layer %d", name, own, folder, layer)
			}
		}
	})
}

func TestInternalHasFewFolders(t *testing.T) {
	const most = 5
	entries, err := os.ReadDir(filepath.Join(testenv.Root(), "internal"))
	if err != nil || len(entries) > most {
		t.Errorf("internal has %d entries, and %d is the limit: %v", len(entries), most, err)
	}
}
