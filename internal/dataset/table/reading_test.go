package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func describeTable(t *Table) string {
	reading, _ := json.Marshal(t.Reading)
	return fmt.Sprintf("%v %v %q %q %q %q %q %d %s", t.Array.Shape, t.Array.RowMajor(), t.Names, t.Labels, t.RowNames,
		t.Dialect, t.Flaw, t.Line(t.Rows-1), reading)
}

func savedReading(t *testing.T, text string) (r *Reading) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

// checkReadsAgain reads a file by its saved reading, with other rules and without the flags that guided them.
func checkReadsAgain(t *testing.T, text string, o Options, first *Table) {
	t.Helper()
	saved, _ := json.Marshal(first.Reading)
	again, err := parse(text, Options{
		Saved: savedReading(t, string(saved)), Missing: o.Missing, Label: o.Label, RowNames: o.RowNames,
		Rules: Rules{Syntax: Syntax{BasicCells: true, QuoteReach: 1}, KeepNumbers: true, SimpleFooter: true},
	})
	if err != nil {
		t.Fatalf("%.300q by %s: %v", text, saved, err)
	}
	if got, want := describeTable(again), describeTable(first); got != want {
		t.Fatalf("%.300q gives\n%s, and gave\n%s", text, got, want)
	}
}

func TestEveryDialectReadsAgain(t *testing.T) {
	texts := savedAgain()
	texts["subtotal in a clock"] = "step,x,y\n1,.3,.9\n2,.8,.1\n3,.2,.5\n4,.7,.4\n5,.1,.8\n6,.9,.2\n" +
		"7,.4,.6\npart,3,4\n8,.5,.3\n"
	if got, err := parse(texts["subtotal in a clock"], Options{}); err != nil || got.Reading.Clocks == nil {
		t.Fatalf("no clock was saved: %v", err)
	}
	texts["labelled matrix"] = ",a,b\nb,1,2\na,3,1\n"
	for _, text := range texts {
		for _, o := range []Options{{}, {Matrices: true}, {Missing: true}, {RowNames: true}} {
			first, err := parse(text, o)
			if err != nil {
				t.Fatalf("%.300q with %+v: %v", text, o, err)
			}
			checkReadsAgain(t, text, o, first)
		}
	}
}

func TestASavedReadingWinsOverTheRules(t *testing.T) {
	const text = "id;x\n1;2,5\n2;3,5\n3;4,5\nTotal;10,5\n"
	const semicolons = `{"delimiter":";","decimal":",","width":2,`
	for want, saved := range map[string]string{
		"[x] [2.5 3.5 4.5]":     `null`,
		"[] [2.5 3.5 4.5 10.5]": semicolons + `"lines_above":1,"columns":[[2,2]]}`,
		"[] [2.5 1 4.5 3]":      semicolons + `"lines_left_out":[[1,1],[3,3],[5,5]],"columns":[[2,2],[1,1]]}`,
		"[q] [5 5]": `{"delimiter":",","width":2,"names":["p","q"],` +
			`"lines_above":2,"lines_below":1,"columns":[[2,2]]}`,
	} {
		got, err := parse(text, Options{Saved: savedReading(t, saved)})
		if err != nil {
			t.Fatal(err)
		}
		if values := fmt.Sprint(got.Names, got.Array.RowMajor()); values != want {
			t.Errorf("%s gives %s, want %s", saved, values, want)
		}
	}
}

func TestADamagedReadingIsRefused(t *testing.T) {
	const sound = `{"delimiter":",","width":2,"columns":[[1,2]]}`
	for _, damage := range []string{
		`"delimiter":""`, `"decimal":"x"`, `"width":0`, `"width":1000000000000`, `"names":["a"]`,
		`"columns":[]`, `"columns":[[0,1]]`, `"columns":[[1,3]]`, `"clocks":[[3,3]]`,
	} {
		saved := savedReading(t, strings.Replace(sound, "}", ","+damage+"}", 1))
		if _, err := parse("1,2\n3,4\n", Options{Saved: saved}); !errors.Is(err, ErrDamagedReading) {
			t.Errorf("%s gives %v", damage, err)
		}
	}
}
