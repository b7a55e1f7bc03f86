package study

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestShortenedLabelsStillDiffer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const width = 24
	fits := func(text string) bool { return utf8.RuneCountInString(text) <= width }
	for _, format := range []string{
		"rSV-LBFGS η1=0.001 η2=0.%d Option=2 batch=40 safeguard=%d",
		"experiments/resnet-lr0.%d-momentum0.9-cosine/seed_%d/metrics",
	} {
		for range 100 {
			var labels []string
			for range 4 {
				labels = append(labels, fmt.Sprintf(format, 1+random.IntN(12), random.IntN(3)))
			}
			whole := map[string]string{}
			for _, label := range labels {
				short := Shorten(label, labels, fits)
				if other, taken := whole[short]; !fits(short) || taken && other != label || !strings.Contains(short, "…") {
					t.Fatalf("%q among %q became %q", label, labels, short)
				}
				whole[short] = label
			}
		}
	}
}

func TestBriefLabelsTellAForkFromItsParent(t *testing.T) {
	var s Snapshot
	add := func(parent int, name string, step, batch float64) {
		r := trace.Run{ID: len(s.Runs) + 1}
		r.Method = "rsvrg"
		r.Parent = parent
		r.Name = name
		r.Params = optim.Params{"step": step, "batch": batch}
		s.Runs = append(s.Runs, r)
	}
	add(0, "", 0.1, 10)
	add(1, "", 0.1, 20)
	add(2, "", 0.1, 20)
	add(1, "mine", 0.1, 10)
	want := map[int]string{1: "rSVRG", 2: "batch=20 (from 1)", 3: "fork of 2", 4: "mine"}
	if got := s.BriefLabels(); !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
