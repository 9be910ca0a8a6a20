package tomlfile

import (
	"bytes"
	"regexp"
	"strings"
)

const escape = `\\[btnfre"\\]|\\x[[:xdigit:]]{2}|\\u[[:xdigit:]]{4}|\\U[[:xdigit:]]{8}`

var (
	// A setting that lacks its = must not pass for a title.
	brokenSetting = regexp.MustCompile(`^[\w.]+\s*:?\s*([-+.\d"'\[]|(?i:true|false)$)`)
	setting       = regexp.MustCompile(`(?m)^\s*[\w.]+\s*=`)
	basicString   = regexp.MustCompile(`^"([^"\\\n]|` + escape + `)*"`)
	decimalComma  = regexp.MustCompile(`^=[ \t]*[-+−]?\d+,(\d{1,2}|\d{4,})[ \t]*(#|\n|$)`)
	semicolonList = regexp.MustCompile(`^\[[-+−\d,. \t]+;[-+−\d,.; \t]*\]`)
	anyCaseBool   = regexp.MustCompile(`^[=,\[][ \t]*(?i:true|false)\b`)
)

// lookalikes are what word processors put in place of TOML's signs. Each is
// replaced by as many bytes as it has.
var lookalikes = [][2]string{
	{"\u00a0", "  "}, {"\u202f", "   "}, {"\u200b", "   "}, {"\ufeff", "   "},
	{"−", "  -"}, {"–", "  -"},
}

// repair rewrites as TOML what people type in its place. No byte moves, so offsets
// hold for the user's own text. titleAt is where a skipped title starts, or −1.
func repair(text string) (repaired []byte, titleAt int) {
	repaired = []byte(text)
	titleAt = repairTitle(repaired)
	for i := 0; i < len(repaired); {
		i += repairToken(repaired[i:])
	}
	return repaired, titleAt
}

func repairTitle(text []byte) (at int) {
	rest := bytes.TrimLeft(text, " \t\n")
	line, below, _ := bytes.Cut(rest, []byte("\n"))
	if len(line) == 0 || line[0] == '#' || bytes.ContainsAny(line, "=[]{}<>") {
		return -1
	}
	if brokenSetting.Match(line) || !setting.Match(below) {
		return -1
	}
	copy(line, bytes.Repeat([]byte(" "), len(line)))
	return len(text) - len(rest)
}

// repairToken rewrites what text starts with, and returns how far that reaches.
func repairToken(text []byte) (length int) {
	switch text[0] {
	case '#':
		return lengthThrough(text, 1, "\n")
	case '\'':
		if bytes.HasPrefix(text, []byte("'''")) {
			return lengthThrough(text, 3, "'''")
		}
		return lengthThrough(text, 1, "'")
	case '"':
		return repairString(text)
	case '=', ',', '[':
		repairValue(text)
		return 1
	}
	if text[0] < 0x80 {
		return 1
	}
	for _, pair := range lookalikes {
		if bytes.HasPrefix(text, []byte(pair[0])) {
			return copy(text, pair[1])
		}
	}
	return repairCurlyQuotes(text)
}

// lengthThrough returns the length of text up to and with the next closer after from.
func lengthThrough(text []byte, from int, closer string) int {
	if at := bytes.Index(text[from:], []byte(closer)); at >= 0 {
		return from + at + len(closer)
	}
	return len(text)
}

// repairValue rewrites the value behind the =, comma or bracket that text starts with.
func repairValue(text []byte) {
	if found := anyCaseBool.Find(text); found != nil {
		copy(found, bytes.ToLower(found))
	} else if found := decimalComma.Find(text); found != nil {
		found[bytes.IndexByte(found, ',')] = '.'
	} else if found := semicolonList.Find(text); found != nil {
		copy(found, strings.NewReplacer(",", ".", ";", ",").Replace(string(found)))
	}
}

func repairString(text []byte) (length int) {
	if bytes.HasPrefix(text, []byte(`"""`)) {
		for length = 3; length < len(text); length++ {
			if text[length] == '\\' {
				length++
			} else if bytes.HasPrefix(text[length:], []byte(`"""`)) {
				return len(text) - len(bytes.TrimLeft(text[length:], `"`))
			}
		}
		return len(text)
	}
	if found := basicString.Find(text); found != nil {
		return len(found)
	}
	// Backslashes that are no escapes are those of a Windows path.
	length = lengthThrough(text, 1, `"`)
	copy(text, bytes.ReplaceAll(text[:length], []byte(`\`), []byte("/")))
	return length
}

func repairCurlyQuotes(text []byte) (length int) {
	const width = len("“")
	if !bytes.HasPrefix(text, []byte("“")) && !bytes.HasPrefix(text, []byte("„")) {
		return 1
	}
	end := width + bytes.IndexAny(text[width:], "”“'\n")
	if end < width || text[end] == '\n' || text[end] == '\'' {
		return len(text) // the parser stops here
	}
	copy(text, "  '")
	return end + copy(text[end:], "'  ")
}

// isWindowsPath reports whether a string in double quotes has backslashes that
// cannot be escapes.
func isWindowsPath(quoted string) bool {
	return strings.Contains(quoted, `\`) && basicString.FindString(quoted) != quoted
}
