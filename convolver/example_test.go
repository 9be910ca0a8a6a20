package convolver_test

import (
	"fmt"
	"log"

	"github.com/nave/nave/convolver"
)

// One input feeds two outputs: the first at once, the second as an echo.
func Example() {
	c, err := convolver.New(convolver.Config{Inputs: 1, Outputs: 2, Block: 128}, []convolver.Path{
		{Input: 0, Output: 0, Response: []float32{1, 0.5}},
		{Input: 0, Output: 1, Response: []float32{1000: 0.25}},
	})
	if err != nil {
		log.Fatal(err)
	}

	in := [][]float32{make([]float32, 1024)}
	out := [][]float32{make([]float32, 1024), make([]float32, 1024)}
	in[0][0] = 1
	c.Process(in, out)
	fmt.Printf("%.2f %.2f\n", out[0][:2], out[1][1000])
	// Output: [1.00 0.50] 0.25
}

// A new response also applies to the input that came before it.
func ExampleConvolver_Swap() {
	const second = 48000
	config := convolver.Config{Inputs: 1, Outputs: 1, Block: 128, MaxTaps: []int{2 * second}}
	c, err := convolver.New(config, []convolver.Path{{Response: []float32{1}}})
	if err != nil {
		log.Fatal(err)
	}
	out := [][]float32{make([]float32, second)}
	c.Process([][]float32{{0: 1, second - 1: 0}}, out) // a click, and a second passes

	// In a program, another goroutine would do this while the sound plays.
	if err := c.Swap([]convolver.Path{{Response: []float32{1.5 * second: 0.5}}}); err != nil {
		log.Fatal(err)
	}
	c.Process([][]float32{nil}, out) // silence
	fmt.Printf("the click's echo: %.2f\n", out[0][second/2])
	// Output: the click's echo: 0.50
}
