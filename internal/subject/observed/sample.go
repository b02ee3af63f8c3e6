package observed

import _ "embed"

// SampleName is what the built-in counts go by, in place of a file's name.
const SampleName = "sample"

//go:embed sample.csv
var sample string

// Sample returns the built-in counts, which were simulated from testdata/sample.ode.
func Sample() []byte { return []byte(sample) }
