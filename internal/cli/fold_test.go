package cli

import "testing"

func TestLongRowsFoldBetweenWords(t *testing.T) {
	const text = "run  η=1\nrun  eta1=0.1 eta2=1e-3 batch=10\n"
	const folded = "run  η=1\nrun  eta1=0.1 \n    eta2=1e-3 \n    batch=10\n"
	for width, want := range map[int]string{0: text, 40: text, 20: folded} {
		if got := foldLines(text, width); got != want {
			t.Errorf("at width %d it is %q", width, got)
		}
	}
}
