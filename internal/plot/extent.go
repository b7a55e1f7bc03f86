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
		// The seeds' first and last values keep the band's ends in view, without reading every trace.
		for j := range s.seeds {
			seed := &s.seeds[j]
			within := seed.Within(span)
			for _, i := range []int{0, 1, len(within) - 1} { // a program's first sample may be blank
				if i < 0 || i >= len(within) {
					continue
				}
				if y := seed.Of(&within[i]); y > above && y <= math.MaxFloat64 {
					if e.Least = min(e.Least, y); i < 2 {
						most = max(most, y)
					}
				}
			}
		}
		if e.Most = max(e.Most, most); !s.Run.BlownUp() {
			e.Sound = max(e.Sound, most)
		}
	}
	return e
}
