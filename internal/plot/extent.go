package plot

import "math"

// Extent is the finite values in a span of x that the scale can show.
type Extent struct {
	Least, Most float64
	// Start is the greatest first value of any line. Sound is the greatest value
	// of any line that has not blown up.
	Start, Sound float64
}

// Empty reports whether there are no values.
func (e Extent) Empty() bool { return e.Least > e.Most }

// Extent measures the lines in a span.
func (p *Plot) Extent(span Span) Extent {
	none := math.Inf(-1)
	e, above := Extent{Least: math.Inf(1), Most: none, Start: none, Sound: none}, 0.0
	if p.YScale == Linear {
		above = none
	}
	for i := range p.Series {
		s := &p.Series[i]
		if s.End() < span.From {
			continue
		}
		samples, most := s.Within(span), none
		for j := range samples {
			if y := s.Of(&samples[j]); y > above && y <= math.MaxFloat64 {
				if most == none {
					e.Start = max(e.Start, y)
				}
				if y < e.Least {
					e.Least = y
				}
				if y > most {
					most = y
				}
			}
		}
		if e.Most = max(e.Most, most); !s.Run.BlownUp() {
			e.Sound = max(e.Sound, most)
		}
		// The seeds' latest values keep the band's end in view, without reading every trace.
		for j := range s.seeds {
			if seed := &s.seeds[j]; len(seed.Samples) > 0 && seed.End() <= span.To {
				if y := seed.Of(&seed.Samples[len(seed.Samples)-1]); y > above && y < e.Least {
					e.Least = y
				}
			}
		}
	}
	return e
}
