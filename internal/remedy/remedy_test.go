package remedy

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestNotesKeepTheRemediesOfTheirParts(t *testing.T) {
	skip := Flags("--skip", "2")
	note := Join([]Note{
		Notef("line %d is %q; pass %s", 2, "--skip 9", skip),
		Warningf("%s or %s", Quoted("--var", "a b\t*"), skip),
		Plain("--center is only mentioned"),
	}, "; ").Safe()
	want := `line 2 is "--skip 9"; pass --skip 2; warning: --var 'a b\t*' or --skip 2; --center is only mentioned`
	if note.String() != want || !note.IsWarning() || skip.IsWarning() {
		t.Errorf("got %q, a warning: %t", note, note.IsWarning())
	}
	if got := fmt.Sprintf("%q", note.Remedies()); got != `[["--skip" "2"] ["--var" "a b\t*"]]` {
		t.Errorf("got the remedies %s", got)
	}
}

func TestRemediesSurviveWrappingAndJoining(t *testing.T) {
	inner := Errorf("%w; try %s", io.EOF, Flags("--center", "--scale"))
	outer := Errorf("%w, or %s", fmt.Errorf("a.csv: %w", inner), Flags("--transpose"))
	err := errors.Join(outer, io.ErrClosedPipe, Errorf("%s", Flags("--epochs")))
	if got := fmt.Sprint(Of(err)); got != "[[--center --scale] [--transpose] [--epochs]]" {
		t.Errorf("got the remedies %s", got)
	}
	if outer.Error() != "a.csv: EOF; try --center --scale, or --transpose" || !errors.Is(outer, io.EOF) {
		t.Errorf("got %q, which should wrap EOF", outer)
	}
	if Of(nil) != nil || Of(errors.New("try --center")) != nil {
		t.Error("words alone gave a remedy")
	}
}

func TestANoteIsAStringInJSON(t *testing.T) {
	got, err := json.Marshal([]Note{Notef("try %s", Flags("--center"))})
	if err != nil || string(got) != `["try --center"]` {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestACauseLacksTheAdvice(t *testing.T) {
	inner := Errorf("line 2 is %q; %s", "a; --b", Advicef("pass %s", Flags("--skip", "2")))
	if cause, advised := NoteOf(fmt.Errorf("w.csv: %w", inner)).Cause(); cause != `w.csv: line 2 is "a; --b"` || !advised {
		t.Errorf("got %q, %t", cause, advised)
	}
	if cause, advised := Plain("a; --b").Cause(); cause != "a; --b" || advised {
		t.Errorf("got %q, %t", cause, advised)
	}
}
