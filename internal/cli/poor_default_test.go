package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// writeRows writes a CSV file of 500 rows, which a function makes from two normal numbers and a uniform one.
func writeRows(t *testing.T, path, header string, row func(a, b, uniform float64) string) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	text := header + "\n"
	for range 500 {
		text += row(random.NormFloat64(), random.NormFloat64(), random.Float64()) + "\n"
	}
	writeText(t, path, text)
}

func TestPoorDefaultsAreFlaggedWithTheirRemedy(t *testing.T) {
	emptyFolder(t)
	for path, offset := range map[string]float64{"level.csv": 0, "offset.csv": 3} {
		writeRows(t, path, "a,b,y", func(a, b, uniform float64) string {
			return fmt.Sprintf("%g,%g,%t", a, b, uniform < 1/(1+math.Exp(offset-2*a)))
		})
		writeRows(t, "table-"+path, "a,b,c", func(a, b, uniform float64) string {
			return fmt.Sprintf("%g,%g,%g", a+offset, b+offset, uniform-0.5)
		})
	}
	for line, want := range map[string]string{
		"offset.csv --labels y":          "--intercept would lower",
		"offset.csv --labels y --center": "--intercept would lower",
		"level.csv --labels y":           "",
		"table-offset.csv":               "--center finds",
		"table-offset.csv --rank 2":      "--center finds",
		"table-offset.csv --center":      "",
		"table-level.csv":                "",
	} {
		for _, command := range []string{"solve ", "run --passes 1 --data "} {
			_, stderr := expect(t, 0, command+line)
			if !strings.Contains(stderr, want) || strings.Contains(stderr, "warning") != (want != "") {
				t.Errorf("%s%s says:\n%s", command, line, stderr)
			}
		}
	}
}
