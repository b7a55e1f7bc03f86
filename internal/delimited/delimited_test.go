package delimited

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestCells(t *testing.T) {
	for _, c := range []struct {
		sep          Separator
		record, want string
	}{
		{',', `a, "b,""c""" ,,d,`, `a|b,"c"||d|`},
		{',', `"open,1`, `"open|1`},
		{' ', "  2,500 \t\"a b\"  3", "2,500|a b|3"},
		{'\t', "1\t\t 3", "1||3"},
	} {
		var cells []string
		for _, cell := range (Dialect{Separator: c.sep}).Cells(c.record) {
			cells = append(cells, Unquote(cell))
		}
		if got := strings.Join(cells, "|"); got != c.want {
			t.Errorf("%q gives %s, want %s", c.record, got, c.want)
		}
	}
}

func TestFloatReadsWhatStrconvDoes(t *testing.T) {
	for _, s := range strings.Fields("1 -.5 5. 1e-3 1e999 NaN inf -Infinity +INF 0x1p-2 0x10 1e 1.2.3 1_0 - . info 2s") {
		want, err := strconv.ParseFloat(s, 64)
		got, ok := Float(s, '.')
		if ok != (err == nil || want != 0) || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s gives %v, %v; want %v, %v", s, got, ok, want, err)
		}
	}
}

func TestGroupedFollowsItsGrammar(t *testing.T) {
	grammars := map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+|(,\d\d)+,\d{3}|( \d{3})+|('\d{3})+)(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|('\d{3})+)(,\d*)?$`),
		0:   regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(( \d{3})+|('\d{3})+)(\.\d*)?$`),
	}
	pieces := []string{"1", "25", "0", "-", ",500", ",500", ",05", ".250", ".250", " 000", "'125", ",", ".", "e"}
	rng := rand.New(rand.NewPCG(1, 2))
	matches := 0
	for range 30_000 {
		s := pieces[rng.IntN(4)]
		for range rng.IntN(5) {
			s += pieces[rng.IntN(len(pieces))]
		}
		for mark, grammar := range grammars {
			got, ok := Grouped(s, mark)
			if ok != grammar.MatchString(s) {
				t.Fatalf("%q with the mark %q gives %v", s, mark, ok)
			}
			if !ok {
				continue
			}
			matches++
			plain := strings.NewReplacer(string(MarkOrPoint(mark)), ".", ",", "", ".", "", " ", "", "'", "").Replace(s)
			if want, _ := strconv.ParseFloat(plain, 64); got != want {
				t.Fatalf("%q with the mark %q gives %v, want %v", s, mark, got, want)
			}
		}
	}
	if matches < 1000 {
		t.Errorf("only %d texts were numbers", matches)
	}
}

func TestALineOfALogAllocatesNothing(t *testing.T) {
	const line = `epoch 2.500 "0,125" 1.234.567,5 -inf 1e-3`
	numbers := 0
	allocations := testing.AllocsPerRun(10, func() {
		numbers = 0
		for _, cell := range (Dialect{Separator: ' '}).Cells(line) {
			_, plain := Float(cell, ',')
			_, grouped := Grouped(cell, ',')
			if plain || grouped {
				numbers++
			}
		}
	})
	if allocations != 0 || numbers != 5 {
		t.Errorf("%v allocations for %d numbers", allocations, numbers)
	}
}
