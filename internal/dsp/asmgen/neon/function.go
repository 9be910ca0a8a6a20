package main

import (
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"
)

// register is a general register, and vector one of the 32 vector registers.
type (
	register int
	vector   int
)

func (r register) String() string { return fmt.Sprint("R", int(r)) }

// lastRegister is the highest that is free on every system: macOS keeps R18.
const lastRegister = 17

// function is a kernel being written, and the registers that are still free in it.
type function struct {
	text      strings.Builder
	signature *gotypes.Signature // arguments lie where they do on amd64
	registers register
	free      []vector
}

func newFunction(name, signature string) *function {
	parsed, err := gotypes.ParseSignature("func" + signature)
	if err != nil {
		log.Fatalf("%s: %v", name, err)
	}
	f := &function{signature: parsed}
	for v := range vector(32) {
		f.free = append(f.free, v)
	}
	fmt.Fprintf(&f.text, "// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", name, signature, parsed.Bytes())
	return f
}

// op writes one line in the syntax of Go's assembler, where the result comes last.
func (f *function) op(format string, operands ...any) {
	fmt.Fprintf(&f.text, "\t"+format+"\n", operands...)
}

func (f *function) comment(text string) { fmt.Fprintf(&f.text, "\n\t// %s\n", text) }

func (f *function) label(name string) { fmt.Fprintf(&f.text, "\n%s:\n", name) }

func (f *function) end() *function {
	f.op("RET")
	return f
}

func (f *function) register() register {
	if f.registers > lastRegister {
		log.Fatalf("no register is left in\n%s", f.text.String())
	}
	f.registers++
	return f.registers - 1
}

func (f *function) vector() vector {
	v := f.free[0]
	f.free = f.free[1:]
	return v
}

func (f *function) vectors(count int) []vector {
	vectors := make([]vector, count)
	for i := range vectors {
		vectors[i] = f.vector()
	}
	return vectors
}

func (f *function) release(vectors ...vector) { f.free = slices.Concat(vectors, f.free) }

// place returns where an argument or a result lies.
func place(c gotypes.Component) string {
	basic, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return basic.Addr.Asm()
}

func (f *function) param(name string) gotypes.Component { return f.signature.Params().Lookup(name) }

func (f *function) result() string { return place(f.signature.Results().At(0)) }

// word loads a part of an argument that is a pointer or an int.
func (f *function) word(c gotypes.Component) register {
	r := f.register()
	f.op("MOVD %s, %v", place(c), r)
	return r
}

func (f *function) argument(name string) register { return f.word(f.param(name)) }
func (f *function) base(slice string) register    { return f.word(f.param(slice).Base()) }
func (f *function) length(slice string) register  { return f.word(f.param(slice).Len()) }

// bytes loads an argument that counts floats.
func (f *function) bytes(name string) register {
	r := f.argument(name)
	f.op("LSL $2, %v", r)
	return r
}

// float loads a float32 argument into every lane.
func (f *function) float(name string) vector { return f.broadcast(place(f.param(name))) }

func (f *function) integer(value int) register {
	r := f.register()
	f.op("MOVD $%d, %v", value, r)
	return r
}

func (f *function) advance(bytes int, pointers ...register) {
	for _, p := range pointers {
		f.op("ADD $%d, %v", bytes, p)
	}
}

// countDown writes the loop: for ; left >= step; left -= step { body() }.
func (f *function) countDown(label string, left register, step int, body func()) {
	f.op("SUBS $%d, %v", step, left)
	f.op("BLT %sDone", label)
	f.label(label)
	body()
	f.op("SUBS $%d, %v", step, left)
	f.op("BGE %s", label)
	f.label(label + "Done")
}
