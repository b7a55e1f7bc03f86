package parent

import "time"

// spinner waits for a quick reply without sleeping, since waking a sleeping core
// can take longer than the parent's function. After each wait that was in vain,
// it leaves out more of the next ones: the function is slow, or the cores are busy.
type spinner struct{ skip, penalty int }

func (s *spinner) wait(ready func() bool) {
	const longest, mostSkipped = 400 * time.Microsecond, 255
	if s.skip > 0 {
		s.skip--
		return
	}
	for begin := time.Now(); time.Since(begin) < longest; {
		if ready() {
			s.penalty /= 2
			return
		}
	}
	s.penalty = min(2*s.penalty+1, mostSkipped)
	s.skip = s.penalty
}
