package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// unit is what a number is counted in.
type unit struct {
	name, example string
	factors       factors
}

// factors are what may follow a number, in lower case.
type factors map[string]float64

var (
	plainNumber = unit{"a number", "2", nil}
	inMetres    = unit{"a length in metres", "4.5 or 450cm",
		factors{"m": 1, "metres": 1, "meters": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}}
	inSeconds = unit{"a time in seconds", "1.5 or 500ms",
		factors{"s": 1, "sec": 1, "seconds": 1, "ms": 0.001, "min": 60}}
	inMs      = unit{"a time in milliseconds", "20 or 0.5s", factors{"ms": 1, "s": 1000}}
	inDB      = unit{"a level in dB", "-6 or -6dB", factors{"db": 1, "dbfs": 1}}
	inHz      = unit{"a frequency in Hz", "20000 or 20k", factors{"hz": 1, "k": 1000, "khz": 1000}}
	inDegrees = unit{"an angle in degrees", "30 or -30°", factors{"°": 1, "º": 1, "deg": 1, "degrees": 1}}
	asShare   = unit{"a share", "0.2 or 20%", factors{"%": 0.01}}
	inPPM     = unit{"parts per million", "-35 or -35ppm", factors{"ppm": 1}}
	inSamples = unit{"a number of samples", "256", factors{"samples": 1, "frames": 1}}
	inBits    = unit{"a number of bits", "24", factors{"bit": 1, "bits": 1, "-bit": 1}}

	numberAndUnit = regexp.MustCompile(`^([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)$`)
	thousands     = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
)

// floatVar declares a flag in this unit.
func (u unit) floatVar(flags *pflag.FlagSet, p *float64, name string, value float64, usage string) {
	flags.Float64Var(p, name, value, usage)
	u.assign(flags.Lookup(name))
}

// intVar declares a flag for a whole number of this unit.
func (u unit) intVar(flags *pflag.FlagSet, p *int, name string, value int, usage string) {
	flags.IntVar(p, name, value, usage)
	u.assign(flags.Lookup(name))
}

// assign gives a numeric flag this unit.
func (u unit) assign(flag *pflag.Flag) {
	flag.Value = typedNumber{flag.Value, u, flag.Value.Type() != "float64"}
}

// parse reads a number as people type it: with a decimal comma, a real minus sign or a
// unit. It refuses what could mean two things.
func (u unit) parse(text string, whole bool) (float64, error) {
	want := fmt.Errorf("want %s, such as %s", u.name, u.example)
	parts := numberAndUnit.FindStringSubmatch(plainMinus(strings.TrimSpace(text)))
	if parts == nil {
		return 0, want
	}
	digits, suffix := parts[1], strings.ToLower(parts[2])
	factor, known := u.factors[suffix]
	if suffix == "" {
		factor = 1
	} else if !known {
		return 0, want
	}
	if thousands.MatchString(digits) && factor <= 1 {
		grouped := strings.NewReplacer(",", "", ".", "").Replace(digits)
		if whole {
			digits = grouped
		} else if strings.Contains(digits, ",") {
			decimal := strings.Replace(digits, ",", ".", 1)
			return 0, fmt.Errorf("that may be %s or %s; write one of those", grouped, decimal)
		}
	}
	x, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	if err != nil {
		return 0, want
	}
	x *= factor
	if whole && math.Abs(x-math.Round(x)) > 1e-6 {
		return 0, errors.New("want a whole number")
	}
	return x, nil
}

// plainMinus replaces the minus signs and dashes that come with text from a document.
func plainMinus(text string) string { return strings.NewReplacer("−", "-", "–", "-").Replace(text) }

// typedNumber is a numeric flag that takes what unit.parse does.
type typedNumber struct {
	pflag.Value
	unit  unit
	whole bool
}

func (n typedNumber) Set(text string) error {
	x, err := n.unit.parse(text, n.whole)
	// A float64 does not hold every integer, and Go has more ways to write a number.
	if err != nil || n.whole && math.Abs(x) > 1<<52 {
		if n.Value.Set(text) == nil {
			return nil
		}
		if err != nil {
			return err
		}
	}
	digits := strconv.FormatFloat(x, 'g', 15, 64)
	if n.whole {
		digits = strconv.FormatFloat(math.Round(x)+0, 'f', 0, 64)
	} else if exact, err := strconv.ParseFloat(text, 64); err == nil {
		digits = strconv.FormatFloat(exact, 'g', -1, 64)
	}
	if n.Value.Set(digits) != nil {
		return fmt.Errorf("%s is out of range", digits)
	}
	return nil
}
