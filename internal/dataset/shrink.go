package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"sync"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/remedy"
)

// usualShrink is the amount that refusals recommend.
const usualShrink = 0.01

// shrinkRules are the words that --shrink takes.
var shrinkRules = map[string]spd.Rule{"auto": spd.OAS, "oas": spd.OAS, "ledoit-wolf": spd.LedoitWolf}

var errShrinkValue = errors.New("give a number from 0 to 1, or auto, oas or ledoit-wolf")

// shrinkFlag is --shrink, which sets either Shrink or ShrinkBy.
type shrinkFlag struct{ o *Options }

func (f shrinkFlag) Type() string   { return "float64" }
func (f shrinkFlag) String() string { return cmp.Or(f.o.ShrinkBy, fmt.Sprint(f.o.Shrink)) }

func (f shrinkFlag) Set(text string) error {
	if _, isRule := shrinkRules[text]; isRule {
		f.o.Shrink, f.o.ShrinkBy = 0, text
		return nil
	}
	amount, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errShrinkValue
	}
	f.o.Shrink, f.o.ShrinkBy = amount, ""
	return nil
}

func shrinkValue(o *Options) flagValue {
	return flagValue{
		register: func(fs *pflag.FlagSet, name, help string) { fs.Var(shrinkFlag{o}, name, help) },
		given:    o.shrinks(),
		operands: []string{shrinkFlag{o}.String()},
	}
}

func (o Options) shrinks() bool { return o.Shrink != 0 || o.ShrinkBy != "" }

// shrinkage is the same for every matrix. That of a rule is applied as each covariance is made.
func (o Options) shrinkage() spd.Shrinkage {
	return spd.Shrinkage{Amount: o.Shrink, ToDiagonal: o.ShrinkTo == "diagonal"}
}

func (o Options) checkShrink() error {
	usual := remedy.Flags("--shrink", fmt.Sprint(usualShrink))
	switch _, isRule := shrinkRules[o.ShrinkBy]; {
	case !(o.Shrink >= 0 && o.Shrink <= 1):
		return fmt.Errorf("--shrink must be from 0 to 1, not %g", o.Shrink)
	case o.ShrinkBy != "" && (!isRule || o.Shrink != 0):
		return fmt.Errorf("--shrink: %w", errShrinkValue)
	case isRule && !o.Epochs:
		return remedy.Errorf("--shrink %s chooses the amount from the signals, so it needs %s; "+
			"for matrices give a number, as in %s", o.ShrinkBy, remedy.Flags("--epochs"), usual)
	case o.ShrinkTo != "" && !o.shrinks():
		return remedy.Errorf("--shrink-to needs an amount, as in %s", usual)
	}
	return nil
}

// shrinkAdvice is the remedy for the singular matrix b.
func (l *loader) shrinkAdvice(b batch) remedy.Note {
	const why = "an average reference, or fewer samples than channels, makes a covariance singular; "
	amount := fmt.Sprint(usualShrink)
	effect := fmt.Sprintf("replaces each X by %g X + %g tr(X)/n I", 1-usualShrink, usualShrink)
	if l.Epochs {
		amount = "auto"
		effect = "moves each towards the identity, as far as its signals call for"
	}
	switch w, swamps := (spd.Shrinkage{Amount: usualShrink}).Swamps(b.matrix(), b.dim()); {
	case w.Flat && swamps:
		return remedy.Notef("beside the others, the variance %.2g of channel %d counts as none; "+
			"if it is in other units, rescale it, and if it is constant, leave it out or use --shrink",
			w.Before, w.Channel+1)
	case w.Flat && l.shrinkage().ToDiagonal:
		return remedy.Notef("a channel without variance has no diagonal to shrink towards; leave it out, or use %s",
			remedy.Flags("--shrink-to", "identity"))
	case l.shrinks():
		return remedy.Plain("use a larger --shrink")
	case swamps:
		return remedy.Notef("%sthe channels differ widely in variance, and %s keeps each one's own",
			why, remedy.Flags("--shrink", amount, "--shrink-to", "diagonal"))
	}
	return remedy.Notef("%s%s %s", why, remedy.Flags("--shrink", amount), effect)
}

// shrinkLog gathers what shrinking does to the matrices. It is safe for concurrent use.
type shrinkLog struct {
	mu        sync.Mutex
	low, high float64 // the amounts, once there is a matrix
	matrices  int
	swamped   int
	worst     spd.Swamping
	flat      bool
}

// add records the shrinkage of m, which has not been applied yet.
func (g *shrinkLog) add(s spd.Shrinkage, m []float64, n int) {
	w, swamps := s.Swamps(m, n)
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.matrices++; g.matrices == 1 {
		g.low = s.Amount
	}
	g.low, g.high, g.flat = min(g.low, s.Amount), max(g.high, s.Amount), g.flat || w.Flat
	if swamps {
		if g.swamped++; g.swamped == 1 || w.After/w.Before > g.worst.After/g.worst.Before {
			g.worst = w
		}
	}
}

// noteShrinkage says how the matrices were shrunk, and warns if that replaced a channel's variance in over a quarter of them.
func (l *loader) noteShrinkage() {
	if !l.shrinks() {
		return
	}
	g, amount, target := &l.shrunk, fmt.Sprint(l.Shrink), "a multiple of the identity"
	if l.ShrinkBy != "" {
		rule := map[spd.Rule]string{spd.OAS: "OAS", spd.LedoitWolf: "Ledoit–Wolf"}[shrinkRules[l.ShrinkBy]]
		amount = fmt.Sprintf("its %s amount, from %.3g to %.3g,", rule, g.low, g.high)
	}
	if l.shrinkage().ToDiagonal {
		target = "its own diagonal"
	}
	l.note(fmt.Sprintf("shrank each matrix by %s towards %s", amount, target))
	if 4*g.swamped <= g.matrices {
		return
	}
	advice := remedy.Notef("%s keeps each channel's own variance", remedy.Flags("--shrink-to", "diagonal"))
	if g.flat {
		advice = remedy.Plain("unless it is a constant channel, rescale it")
	}
	l.addNote(remedy.Warningf("shrinking swamps the weakest channels, which may be in other units: "+
		"it takes the variance of channel %d from %.2g to %.2g; %s",
		g.worst.Channel+1, g.worst.Before, g.worst.After, advice))
}
