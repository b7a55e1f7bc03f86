package sweep

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const version1 = "testdata/version1.json"

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "edited.json")
	check(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestVersion1StillReadsAndResumes(t *testing.T) {
	s := must(Load(version1))
	w := s.Report().Winner
	if !s.Finished() || len(s.Trials) != 20 || w.Params["eta2"] != 0.316 || w.Status != converged || !strings.Contains(w.Command, "--dim 4 --samples 60") {
		t.Errorf("got %+v", w)
	}
	again := finish(t, New(s.Setup), load(t, s.Data.Source), 2)
	if got := again.Report().Winner; got.Params["eta2"] != 0.316 || got.Status != converged {
		t.Errorf("computed again, the winner is %+v", got)
	}
}

func TestAFileSavedAgainOnWindowsReads(t *testing.T) {
	text := strings.ReplaceAll(string(must(os.ReadFile(version1))), ",", ",\r\n")
	for _, edited := range []string{"\ufeff" + text, must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))} {
		if path := write(t, edited); !IsFile(path) || reportText(must(Load(path))) != reportText(must(Load(version1))) {
			t.Errorf("a file that starts %q reads differently", edited[:4])
		}
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	good := string(must(os.ReadFile(version1)))
	edit := func(from, to string) string { return strings.Replace(good, from, to, 1) }
	for _, c := range [][2]string{
		{"", "it is empty"},
		{good[:len(good)/2], "damaged"},
		{good + good, "damaged"},
		{"{}", "not a saved sweep"},
		{edit(`"version":1`, `"version":3`), "upgrade geotune"},
		{edit("geotune-sweep", "geotune-session"), "a saved session"},
		{reportText(must(Load(version1))), "what --json prints"},
		{edit(`"seeds":2`, `"seeds":3`), "its grid makes 30"},
		{edit(`"seeds":2`, `"seeds":0`), "seeds"},
		{edit(`"seeds":2`, `"seeds":1000000000000`), "the limit"},
		{edit(`"count":1`, `"count":0`), "no shard"},
		{edit(`"setting":1`, `"setting":99`), "trial 3 is not"},
		{edit(`"stopped"`, `"resting"`), `"resting"`},
		{edit(`"stopped"`, `"converged"`), "does not fit"},
		{edit(`"passes":4,`, `"passes":null,`), "does not fit"},
		{edit(`"title":"k`, "\"title\":\"\xe4"), "not UTF-8"},
		{edit(`"rsv-lbfgs"`, `"adam"`), "unknown method"},
		{edit(`"eta1":0.1,`, ``), "eta1"},
		{edit(`[2,5]`, `[5,2]`), "out of order"},
		{edit(`[2,5]`, `[0,5]`), "whole number"},
	} {
		path := write(t, c[0])
		_, err := Load(path)
		wantError(t, err, c[1])
		wantError(t, err, path)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(must(os.ReadFile(version1)))
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := decode(text)
		if err != nil {
			return
		}
		var out strings.Builder
		check(s.WriteText(&out, View{Width: 80}))
		check(s.Export(io.Discard, "x.csv", View{}))
		if strings.ContainsRune(out.String(), 0x1b) {
			t.Errorf("an escape got through: %q", out.String())
		}
	})
}

func TestShardsMergeIntoTheUnshardedResult(t *testing.T) {
	exp := load(t, smallKarcher)
	grid := []string{"eta2=0.1,0.3,5", "step=0.03,0.1"}
	want := reportText(finish(t, New(plan(exp, Request{Seeds: 2}, grid...)), exp, 2))
	for _, count := range []int{1, 3, 7} { // 7 leaves some shards empty
		var paths []string
		for index := count; index > 0; index-- {
			paths = append(paths, save(t, finish(t, New(plan(exp, Request{Seeds: 2, Shard: Shard{index, count}}, grid...)), exp, 1)))
		}
		if got := reportText(must(Merge(paths))); got != want {
			t.Errorf("%d shards give\n%s\nand want\n%s", count, got, want)
		}
	}
}

func TestMergeSaysWhatIsWrong(t *testing.T) {
	exp := load(t, smallKarcher)
	shard := func(index int, change func(*Sweep)) string {
		s := finish(t, New(plan(exp, Request{Shard: Shard{index, 3}}, "eta2=0.1,0.2,0.3")), exp, 1)
		change(s)
		return save(t, s)
	}
	same := func(*Sweep) {}
	one, two, three := shard(1, same), shard(2, same), shard(3, same)
	for words, paths := range map[string][]string{
		"shard 2/3 is missing":    {one, three},
		"these are missing: 1, 3": {two},
		"both hold shard 1/3":     {one, two, three, shard(1, same)},
		"3/3 is unfinished":       {one, two, shard(3, func(s *Sweep) { *s = *New(s.Setup) })},
		"their grid":              {one, two, shard(3, func(s *Sweep) { s.Grid[0].Values[2] = 0.4 })},
		"their data":              {one, two, shard(3, func(s *Sweep) { s.Data.Samples++ })},
		"their --tol":             {one, two, shard(3, func(s *Sweep) { s.Tol = 1e-3 })},
		"their methods or fixed":  {one, two, shard(3, func(s *Sweep) { s.Methods[0].Params["M"] = 9 })},
		"their number of shards":  {one, two, shard(3, func(s *Sweep) { s.Shard.Count = 4 })},
	} {
		_, err := Merge(paths)
		wantError(t, err, words)
	}
	mixed := must(Merge([]string{one, two, shard(3, func(s *Sweep) { s.Kernels = []string{"other"} })}))
	if len(mixed.Kernels) != 2 {
		t.Errorf("the kernels are %v", mixed.Kernels)
	}
}
