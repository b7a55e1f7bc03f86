package study

import (
	"bytes"
	"errors"

	"github.com/geotune/geotune/internal/trace"
)

// fileSample is a Sample as a list: step, passes, evaluations, seconds, error,
// gradient and step length, and then any further curves.
type fileSample trace.Sample

// MarshalJSON implements [json.Marshaler].
func (s fileSample) MarshalJSON() ([]byte, error) {
	text := append(make([]byte, 0, 160), '[')
	fixed := []float64{float64(s.Step), s.Passes, float64(s.Evaluations), s.Seconds, s.Error, s.Gradient, s.StepLength}
	for _, v := range append(fixed, s.Curves...) {
		text = append(trace.Number(v).Append(text), ',')
	}
	text[len(text)-1] = ']'
	return text, nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (s *fileSample) UnmarshalJSON(text []byte) error {
	var fixed [7]float64
	*s = fileSample{}
	count := 0
	for item := range bytes.SplitSeq(bytes.TrimSuffix(bytes.TrimPrefix(text, []byte("[")), []byte("]")), []byte(",")) {
		var n trace.Number
		if err := n.UnmarshalJSON(bytes.TrimSpace(item)); err != nil {
			return err
		}
		if count++; count <= len(fixed) {
			fixed[count-1] = float64(n)
		} else {
			s.Curves = append(s.Curves, float64(n))
		}
	}
	if count < len(fixed) {
		return errors.New("a sample has too few numbers")
	}
	s.Step, s.Passes, s.Evaluations, s.Seconds = int64(fixed[0]), fixed[1], int64(fixed[2]), fixed[3]
	s.Error, s.Gradient, s.StepLength = fixed[4], fixed[5], fixed[6]
	return nil
}
