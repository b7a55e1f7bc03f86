package logs

import (
	"bytes"
	"strings"

	"github.com/geotune/geotune/internal/series"
)

// meaning is what a name says of its values.
type meaning struct {
	counter bool
	plural  bool // "epochs" may be a setting or a summary, where "epoch" is progress
	epoch   bool
	clock   bool // it is the same clock in training and validation
	metric  bool // it has a direction, as a loss or an accuracy does
	heldOut bool // it names validation or a test
	value   bool // it holds the values of a step–tag–value table
	label   labelKind
	kind    wordKind
}

// wordKind is the part that a word plays in a sentence.
type wordKind uint8

const (
	otherWord wordKind = iota
	linkWord           // it ends a name: "stopped at step 3" names a step
	levelWord          // of a logger
	trainingWord
	heldOutWord
	bestWord
)

func kindOf(word []byte) wordKind {
	switch word = bytes.Trim(word, "()"); {
	case isOneOf(word, " at of to from in on for with and or the a an after before by is was are "+
		"than over about until every "):
		return linkWord
	case isOneOf(word, " info debug "):
		return levelWord
	case isOneOf(word, " train training "):
		return trainingWord
	case isOneOf(word, " val valid validation validate validating eval evaluation evaluate evaluating test testing dev "):
		return heldOutWord
	case isOneOf(word, " best "):
		return bestWord
	}
	return otherWord
}

func meaningOf(name string) meaning {
	m := meaning{
		counter: series.IsCounter(name),
		epoch:   series.IsEpoch(name),
		heldOut: series.IsHeldOut(name),
		clock:   isOneOf([]byte(name), " timestamp wall_time walltime elapsed seconds "),
		kind:    kindOf([]byte(name)),
		label:   labelOf([]byte(name)),
		value:   isOneOf([]byte(name), " value val scalar metric_value simple_value "),
	}
	m.plural = m.counter && strings.HasSuffix(strings.ToLower(name), "s")
	m.metric = !m.counter && series.DirectionOf(name) != series.Neither
	return m
}

// label is a cell that says what the rest of its row is about.
type label struct {
	kind   labelKind
	column int // if the cell is a number, or else -1
	text   []byte
}

type labelKind uint8

const (
	noLabel    labelKind = iota
	runLabel             // which run
	tagLabel             // which series
	splitLabel           // training or validation
)

func labelOf(name []byte) labelKind {
	switch {
	case isOneOf(name, " run run_id run_name runid experiment exp method optimizer algorithm algo solver model "+
		"seed trial trial_id fold variant "):
		return runLabel
	case isOneOf(name, " tag metric metric_name key name variable series "):
		return tagLabel
	case isOneOf(name, " mode split phase stage set subset dataset "):
		return splitLabel
	}
	return noLabel
}

// isOneOf looks for a word, in any case, in a list that has a space on both sides of each.
func isOneOf(word []byte, list string) bool {
	var room [24]byte
	if len(word) == 0 || len(word) > len(room)-2 {
		return false
	}
	padded := append(room[:0], ' ')
	for _, c := range word {
		if c == ' ' {
			c = '_'
		} else if 'A' <= c && c <= 'Z' {
			c |= 0x20
		}
		padded = append(padded, c)
	}
	return strings.Contains(list, string(append(padded, ' ')))
}
