//go:build !amd64

package simd

const hasKernels = false
