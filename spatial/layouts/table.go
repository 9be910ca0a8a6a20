package layouts

import (
	"encoding/csv"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nave/nave/spatial"
)

// number reads a finite number, with a decimal point or a decimal comma.
func number(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(strings.TrimSpace(text)), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// spreadsheetError is a cell such as #REF!, which would pass for a comment.
var spreadsheetError = regexp.MustCompile(`^\s*#([\pL/0]+[!?]|N/?[AV]|#+)\s*[,;\t|]`)

var columnNames = []string{"x", "y", "z", "nx", "ny", "nz"}

// parseTable reads the Sound Field Synthesis Toolbox's x,y,z,nx,ny,nz,weight.
// The weight is left out: some files hold 1 throughout.
func parseTable(text string) ([]spatial.Speaker, error) {
	var speakers []spatial.Speaker
	columns, named := []int{0, 1, 2, 3, 4, 5}, 0
	for i, line := range strings.Split(text, "\n") {
		cells := splitRow(line)
		numbers := len(slices.DeleteFunc(slices.Clone(cells), func(c string) bool { _, ok := number(c); return !ok }))
		switch {
		case len(cells) == 0:
			continue
		case len(speakers) == 0 && numbers < 3:
			// A title, or a header, which may put the columns in another order.
			if order := headerOrder(cells); order != nil {
				columns, named = order, len(cells)
			}
			continue
		case len(speakers) == maxChannels:
			return nil, errTooMany
		case len(cells) > max(7, named):
			return nil, errorAt(i+1, "%d values, where x,y,z,nx,ny,nz,weight are 7; with decimal commas, separate the columns by semicolons", len(cells))
		case len(cells) <= slices.Max(columns):
			return nil, errorAt(i+1, "%d values; want x,y,z,nx,ny,nz and, if you like, a weight", len(cells))
		}
		var v [6]float64
		for c, column := range columns {
			var ok bool
			if v[c], ok = number(cells[column]); !ok {
				return nil, errorAt(i+1, "%s is %.40q, which is no number", columnNames[c], cells[column])
			}
		}
		normal := spatial.Vec{X: v[3], Y: v[4], Z: v[5]}
		if normal.Len() < 1e-9 {
			return nil, errorAt(i+1, "the normal nx,ny,nz is zero, so the loudspeaker points nowhere")
		}
		speakers = append(speakers, spatial.Speaker{Channel: len(speakers) + 1, Position: spatial.Vec{X: v[0], Y: v[1], Z: v[2]}, Normal: normal.Unit()})
	}
	if len(speakers) == 0 {
		return nil, errors.New("it has no rows of x,y,z,nx,ny,nz, and is neither XML nor JSON")
	}
	return level(speakers), nil
}

// splitRow returns a row's cells without the empty ones at its ends.
func splitRow(line string) []string {
	if strings.HasPrefix(strings.TrimSpace(line), "#") && !spreadsheetError.MatchString(line) {
		return nil
	}
	cells := strings.Fields(line)
	if at := strings.IndexAny(strings.TrimSpace(line), ";\t|"); at >= 0 || len(cells) < 6 || strings.Contains(line, ", ") || strings.Contains(line, " ,") {
		reader := csv.NewReader(strings.NewReader(line))
		if reader.LazyQuotes = true; at >= 0 {
			reader.Comma = rune(strings.TrimSpace(line)[at])
		}
		cells, _ = reader.Read()
	}
	for i := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cells[i]), `"'`)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	// An empty first column is a margin only if the row is whole without it.
	for len(cells) > 7 && cells[0] == "" {
		cells = cells[1:]
	}
	return cells
}

func headerOrder(cells []string) (columns []int) {
	for _, name := range columnNames {
		at := slices.IndexFunc(cells, func(cell string) bool {
			word, _, _ := strings.Cut(strings.ReplaceAll(cell, "_", ""), " ")
			return strings.EqualFold(word, name)
		})
		if at < 0 {
			return nil
		}
		columns = append(columns, at)
	}
	return columns
}
