package simd

const hasKernels = true
