package safetext

import "testing"

func TestLine(t *testing.T) {
	for text, want := range map[string]string{
		`größe 値 ✅ C:\data`:   `größe 値 ✅ C:\data`,
		"a\x1b[2Jb":           `a\x1b[2Jb`,
		"a\r\n\tb\x7f":        `a\r\n\tb\x7f`,
		"a\u009b\u202e\u2028": `a\u009b\u202e\u2028`,
		"a\xffb\ufffd":        `a\xffb` + "\ufffd",
	} {
		if got := Line(text); got != want || Line(got) != got {
			t.Errorf("Line(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestCell(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "mass": "mass", "-1.5": "-1.5", "a=b": "a=b", "\t=1": `\t=1`,
		"=1+1": "'=1+1", " @SUM(A1)": "' @SUM(A1)", "-x": "'-x", "+Inf": "'+Inf", "＝1": "'＝1",
	} {
		if got := Cell(text); got != want {
			t.Errorf("Cell(%q) = %q, want %q", text, got, want)
		}
	}
}
