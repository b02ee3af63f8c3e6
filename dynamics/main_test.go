package dynamics_test

import (
	"os"
	"runtime/debug"
	"testing"
)

func TestMain(m *testing.M) {
	const heapGrowth = 800 // percent; the live heap is so small that the collector would otherwise never rest
	debug.SetGCPercent(heapGrowth)
	os.Exit(m.Run())
}
