package layouts

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/spatial"
)

// textMark in front of a cell keeps a spreadsheet from taking it for a formula.
const textMark = "'"

// CheckName returns an error unless [Save] can write the format that path's extension stands for.
func CheckName(path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv", ".tsv", ".txt", "":
		return nil
	}
	return fmt.Errorf("%s: nave writes layouts as tables; end the name in .csv or .tsv", path)
}

// Save writes a layout as a table that [Open] reads back the same, with tabs if
// path ends in .tsv. A file that is there stays until the new one is whole.
func Save(path string, layout spatial.Layout) error {
	if err := CheckName(path); err != nil {
		return err
	}
	if err := layout.Validate(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	separator := ","
	if strings.EqualFold(filepath.Ext(path), ".tsv") {
		separator = "\t"
	}
	return atomicfile.WriteFile(path, []byte(formatTable(layout.Speakers, separator)))
}

func formatTable(speakers []spatial.Speaker, separator string) string {
	exact := func(x float64) string { return strconv.FormatFloat(x+0, 'g', -1, 64) } // adding 0 turns −0 into 0
	lines := []string{strings.ReplaceAll("channel,x,y,z,nx,ny,nz,role,gain_db,delay_ms,port", ",", separator)}
	for _, s := range speakers {
		normal := []string{exact(s.Normal.X), exact(s.Normal.Y), exact(s.Normal.Z)}
		if s.Normal == (spatial.Vec{}) {
			clear(normal)
		}
		gain := exact(s.GainDB)
		if s.IsOff() {
			gain = "off"
		}
		cells := []string{strconv.Itoa(s.Channel), exact(s.Position.X), exact(s.Position.Y), exact(s.Position.Z)}
		cells = append(cells, normal...)
		delayMs := strconv.FormatFloat(1000*s.DelaySeconds+0, 'g', 15, 64)
		cells = append(cells, string(s.Role), gain, delayMs, textCell(s.Port))
		lines = append(lines, strings.Join(cells, separator))
	}
	return strings.Join(lines, "\n") + "\n"
}

func textCell(text string) string {
	if strings.IndexAny(text, "=+-@"+textMark) == 0 {
		text = textMark + text
	}
	if strings.ContainsAny(text, `,;|" `) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
