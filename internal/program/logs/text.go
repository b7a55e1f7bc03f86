package logs

import "github.com/geotune/geotune/internal/series"

// Text reads a log that a program has printed.
type Text struct {
	follower Follower
	runs     Runs
	decoder  Decoder
	fields   []series.Field
}

// NewText returns the reader of a follower's lines.
func NewText(follower Follower, runs Runs) *Text { return &Text{follower: follower, runs: runs} }

// Poll implements [Reader].
func (t *Text) Poll() (bool, error) { return t.follower.Poll(t) }

// Finish implements [Reader].
func (t *Text) Finish(ended bool) {
	// A number that is cut short looks like any other, while JSON shows it.
	if rest := t.follower.Rest(); len(rest) > 0 && (rest[0] == '{' || ended && t.decoder.Whole(rest)) {
		t.Line(rest)
	}
}

// Warnings implements [Reader].
func (t *Text) Warnings() []string { return nil }

// WhyEmpty implements [Reader].
func (t *Text) WhyEmpty() string { return "it has no rows of numbers" }

// Close implements [Reader].
func (t *Text) Close() { t.follower.Close() }

// Line implements [Sink].
func (t *Text) Line(line []byte) {
	row, ok := t.decoder.Decode(line)
	if !ok || row.Message {
		return
	}
	table := t.runs("")
	t.fields = t.fields[:0]
	for _, f := range row.Fields {
		t.fields = append(t.fields, series.Field{Column: table.Column(t.decoder.Names[f.Column]), Value: f.Value})
	}
	table.Add(t.fields)
}

// TooLong implements [Sink].
func (t *Text) TooLong() {}

// Restart implements [Sink].
func (t *Text) Restart() { t.decoder.Restart() }
