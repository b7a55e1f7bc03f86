package logs

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	maxPhrase = 3 // words in a name
	// otherCounts make "epoch" something other than the present one.
	otherCounts = " best per max maximum min last final start first total warmup next previous "
)

// pair is a name and a number in a sentence.
type pair struct {
	name []byte
	meaning
	value   float64
	whole   bool // written without a point or an exponent
	bare    bool // with no colon or equals sign
	doubted bool // it may be part of a message, as in "found 3 files" or "cuda:0"
	split   []byte
}

// prose reads the names and numbers in a sentence.
type prose struct {
	meanings map[string]meaning

	line     []byte
	pairs    []pair
	labels   []label   // as in split=val
	counts   []float64 // those with no name, such as [3/100]
	words    [][2]int  // the phrase so far
	subject  []byte    // the phrase before a link word, as in "loss at step 3: 0.5"
	split    []byte    // the latest word for validation, or "best"
	total    float64   // the 100 of the last of counts
	training bool      // the line speaks of it
	leftover bool      // some word named nothing
}

func (p *prose) meaning(name []byte) meaning {
	m, known := p.meanings[string(name)]
	if !known {
		if p.meanings == nil || len(p.meanings) > MaxColumns {
			p.meanings = map[string]meaning{}
		}
		m = meaningOf(string(name))
		p.meanings[string(name)] = m
	}
	return m
}

func (p *prose) read(line []byte) {
	*p = prose{meanings: p.meanings, line: line, pairs: p.pairs[:0], counts: p.counts[:0], words: p.words[:0]}
	for at := 0; at < len(line) && len(p.pairs) < MaxColumns; {
		if end := wordEnd(line, at); end > at {
			if n, ok := p.loneRepr(at, end); ok {
				p.pairs = append(p.pairs, pair{name: []byte("value"), value: n.value})
				at += n.length
				continue
			}
			at = p.word(at, end)
			continue
		}
		if line[at] == ' ' && at+1 < len(line) && line[at+1] != ' ' && len(p.words) > 0 {
			at++
			continue
		}
		p.endPhrase()
		if isDigit(line[at]) {
			at = p.unnamed(at)
		} else {
			at++
		}
	}
	p.endPhrase()
}

// loneRepr reads what print(step, loss) makes of a tensor.
func (p *prose) loneRepr(from, to int) (amount, bool) {
	if len(p.pairs) > 0 || len(p.words) > 0 || p.leftover || p.at(to) != '(' && p.at(to-1) != ')' {
		return amount{}, false
	}
	return readSpelled(p.line[from:])
}

func (p *prose) endPhrase() {
	p.leftover = p.leftover || len(p.words) > 0
	p.words = p.words[:0]
}

func (p *prose) phrase() []byte {
	if len(p.words) == 0 {
		return nil
	}
	return p.line[p.words[max(0, len(p.words)-maxPhrase)][0]:p.words[len(p.words)-1][1]]
}

// word adds to the phrase, takes the value that follows if there is one, and returns where to go on.
func (p *prose) word(from, to int) int {
	word := p.line[from:to]
	m := p.meaning(word)
	if (m.label == splitLabel || m.label == runLabel) && p.at(to) == '=' && isLetter(p.at(to+1)) {
		end := wordEnd(p.line, to+1)
		p.labels = append(p.labels, label{m.label, -1, p.line[to+1 : end]})
		p.endPhrase()
		return end
	}
	kind := m.kind
	if kind == linkWord && (len(word) > 1 || p.at(to) == ' ' && isLetter(p.at(to+1))) {
		if len(p.words) > 0 && isOneOf(word, " is was of ") && p.meaning(p.phrase()).metric {
			if end, ok := p.value(to); ok { // "loss is 0.5"
				return end
			}
		}
		if len(p.words) > 0 {
			p.subject = p.phrase()
		}
		p.endPhrase()
		return to
	}
	switch {
	case kind == heldOutWord:
		p.split = bytes.Trim(word, "()")
	case kind == trainingWord:
		p.split = nil
		p.training = true
	case kind == bestWord && !slices.ContainsFunc(p.pairs, func(p pair) bool { return !p.counter }):
		p.split = word
	case kind == levelWord && len(p.words) == 0:
		return to
	}
	p.words = append(p.words, [2]int{from, to})
	end, _ := p.value(to)
	return end
}

func (p *prose) at(i int) byte {
	if i < 0 || i >= len(p.line) {
		return 0
	}
	return p.line[i]
}

func (p *prose) skipBlanks(at int) int { return len(p.line) - len(skipSpace(p.line[at:])) }

// value reads what follows the phrase, and makes a pair if it is a number.
func (p *prose) value(from int) (end int, ok bool) {
	at := from
	for p.at(at) == '.' {
		at++
	}
	at = p.skipBlanks(at)
	sign := p.at(at)
	bare := sign != ':' && sign != '='
	if !bare {
		at = p.skipBlanks(at + 1)
	}
	bracket := p.at(at) == '[' || p.at(at) == '#'
	if bracket {
		at = p.skipBlanks(at + 1)
	}
	n, ok := readAmount(p.line[at:])
	if !ok || bare && at == from {
		return from, false
	}
	end = at + n.length
	found := pair{name: p.phrase(), value: n.value, whole: n.whole, bare: bare, split: p.split}
	if n.whole && p.meaning(found.name).kind == trainingWord && p.at(p.skipBlanks(end)) == '[' { // "Train: 3 [10/99]"
		found.name = []byte("epoch")
	}
	found.meaning = p.meaning(found.name)
	if n.whole {
		p.shortenCounter(&found)
	}
	switch {
	case bracket && !found.counter && (n.whole || p.at(end) != ']'),
		n.outOf > 0 && !found.counter && (bare || !found.metric):
		return from, false
	case n.outOf > 0 && !found.counter:
		found.value /= n.outOf
		found.whole = false
	case found.counter && found.heldOut && p.split == nil:
		p.split = []byte("val")
		found.split = p.split
	}
	if isOneOf(p.split, " best ") && bytes.HasPrefix(found.name, p.split) {
		found.split = nil
		if found.metric { // it says nothing of the next
			p.split = nil
		}
	}
	if found.counter { // "Epoch(train)" and "Epoch(val)" are one count
		found.name, _, _ = bytes.Cut(found.name, []byte{'('})
	}
	next := p.skipBlanks(end)
	labels := isLetter(p.at(next)) || p.at(end) == ':' || p.at(end) == ']' // what follows, as in "[rank 0]"
	found.doubted = n.whole && !n.unit && (bare && labels || sign == ':' && at == from+1)
	p.words = p.words[:0]
	p.pairs = append(p.pairs, found)
	if found.counter && (p.at(next) == ':' || p.at(next) == '=') {
		return p.subjectValue(end, p.skipBlanks(next+1)), true
	}
	return end, true
}

// shortenCounter makes "Train Epoch" the epoch, and leaves "best epoch" as it is.
func (p *prose) shortenCounter(found *pair) {
	if len(p.words) < 2 {
		return
	}
	before, last := p.words[len(p.words)-2], p.words[len(p.words)-1]
	name := p.line[last[0]:last[1]]
	if own := p.meaning(name); own.counter && !own.plural && !isOneOf(p.line[before[0]:before[1]], otherCounts) {
		p.leftover = p.leftover || !found.counter
		found.name = name
		found.meaning = own
	}
}

// subjectValue reads the number in "loss at step 3: 0.5" or "step 3: 0.5".
func (p *prose) subjectValue(end, at int) int {
	n, ok := readAmount(p.line[at:])
	if !ok || n.whole || n.unit || p.subject == nil && at+n.length < len(bytes.TrimSpace(p.line)) {
		return end
	}
	name := p.subject
	if name == nil {
		name = []byte("value")
	}
	p.pairs = append(p.pairs, pair{name: name, meaning: p.meaning(name), value: n.value, split: p.split})
	return at + n.length
}

// unnamed takes a count such as 3/100 or [3] that comes before any metric, and skips any other number.
func (p *prose) unnamed(from int) int {
	n, ok := readAmount(p.line[from:])
	if !ok {
		for from < len(p.line) && (isLetter(p.line[from]) || strings.IndexByte("0123456789.:/-,", p.line[from]) >= 0) {
			from++
		}
		return from
	}
	end := from + n.length
	before := bytes.TrimRight(p.line[:from], " \t")
	opened := bytes.HasSuffix(before, []byte{'['})
	next := p.skipBlanks(end)
	isDate := isDigit(p.at(next)) && p.at(next+2) == ':'
	afterBar := bytes.HasSuffix(before, []byte{'|'})
	early := afterBar || opened && n.outOf > 0 || !slices.ContainsFunc(p.pairs, func(p pair) bool { return p.metric })
	listed := len(p.counts) == 1 && bytes.HasSuffix(before, []byte{','}) && p.at(end) == ']' // [epoch, batch]
	alone := opened && (p.at(end) == ']' || p.at(end) == ',') || len(before) == 0 || listed
	if n.whole && !n.unit && !isDate && early && (n.outOf > 0 || alone && !p.leftover) {
		p.counts = append(p.counts, n.value)
		p.total = n.outOf
	}
	return end
}

// wordEnd returns the end of the name that starts at from, such as val/acc@1, f(x) or |proj g|, or from if none does.
func wordEnd(line []byte, from int) int {
	if c := line[from]; c == '|' || c == '(' {
		return enclosedEnd(line, from)
	}
	at := from
	for at < len(line) {
		c := line[at]
		size := 1
		switch {
		case isLetter(c):
		case c >= utf8.RuneSelf:
			var r rune
			if r, size = utf8.DecodeRune(line[at:]); !unicode.IsLetter(r) && r != '∇' && r != '‖' {
				return at
			}
		case at == from:
			return at
		case isDigit(c):
		case c == '/' || c == '-' || c == '.' || c == '@' || c == '\'':
			if at+1 == len(line) || !isLetter(line[at+1]) && !isDigit(line[at+1]) {
				return at
			}
		case c == '(':
			const longest = 24
			inside := line[at:min(len(line), at+longest)]
			rest, ok := skipNested(inside)
			if size = len(inside) - len(rest); !ok || bytes.ContainsAny(inside[:size], "=:,") {
				return at
			}
		default:
			return at
		}
		at += size
	}
	return at
}

// enclosedEnd takes |proj g| or (train) for a word only if a colon or an equals sign follows.
func enclosedEnd(line []byte, from int) int {
	const longest = 24
	text := line[from:min(len(line), from+longest)]
	end := bytes.IndexAny(text, ":=")
	name := bytes.TrimRight(text[:max(end, 0)], " ")
	inside := bytes.Trim(name, "|()")
	if len(inside) == 0 || isBlank(inside[0]) || isDigit(inside[0]) || bytes.IndexByte(inside, '|') >= 0 ||
		name[len(name)-1] != '|' && name[len(name)-1] != ')' {
		return from
	}
	return from + len(name)
}

// amount is a number as a sentence has it.
type amount struct {
	value  float64
	outOf  float64 // the 100 of 3/100
	length int
	whole  bool
	unit   bool
}

// units turn times into seconds, as a program may change from one to another.
var units = map[string]float64{
	"%": 1, "x": 1, "s": 1, "sec": 1, "secs": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9, "min": 60,
	"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "B": 1, "MB": 1, "MiB": 1, "GB": 1, "GiB": 1, "dB": 1, "it": 1,
}

// readAmount reads the number at the start of text. It refuses dates, times of day, versions and a bar's percentage.
func readAmount(text []byte) (n amount, ok bool) {
	if n.value, n.length = leadingNumber(text); n.length == 0 {
		return readSpelled(text)
	}
	if text[n.length-1] == '.' { // a full stop
		n.length--
	}
	n.whole = !bytes.ContainsAny(text[:n.length], ".eEdD")
	rest := text[n.length:]
	grouped := n.value != 0 && countDigits(text) <= 3
	for grouped && n.whole && len(rest) > 3 && rest[0] == ',' && countDigits(rest[1:]) == 3 {
		group, length := leadingNumber(rest[1:])
		n.value = 1000*n.value + math.Copysign(group, n.value)
		n.whole = length == 3
		rest = rest[1+length:]
	}
	if slash := skipSpace(rest); n.whole && len(slash) > 1 && slash[0] == '/' {
		total := skipSpace(slash[1:])
		if digits := countDigits(total); digits > 0 {
			n.outOf, _ = number(total[:digits], '.')
			rest = total[digits:]
		}
	}
	if len(rest) > 1 && isDigit(rest[1]) && bytes.IndexByte([]byte(".:/-"), rest[0]) >= 0 && (n.whole || rest[0] == '.') {
		return n, false
	}
	length := 0
	for length < len(rest) && (isLetter(rest[length]) || strings.IndexByte("%µ", rest[length]) >= 0) {
		length++
	}
	if length > 0 {
		scale, known := units[string(rest[:length])]
		if rest = rest[length:]; !known || len(rest) > 0 && (rest[0] == '|' || isDigit(rest[0])) {
			return n, false
		}
		n.value *= scale
		n.unit = string(text[n.length:len(text)-len(rest)]) != "it" // which only counts
	}
	n.length = len(text) - len(rest)
	return n, true
}

// readSpelled reads nan, inf and reprs such as tensor(0.5).
func readSpelled(text []byte) (n amount, ok bool) {
	for n.length < min(len(text), 24) && (isLetter(text[n.length]) ||
		n.length == 0 && (text[0] == '-' || text[0] == '+') ||
		n.length > 0 && (isDigit(text[n.length]) || text[n.length] == '.')) {
		n.length++
	}
	scalar := text[:n.length]
	if n.length > 0 && n.length < len(text) && text[n.length] == '(' {
		const longest = 200
		call := text[n.length:min(len(text), longest)]
		var rest []byte
		if !isWrapper(scalar) {
			return n, false
		}
		scalar, rest, _ = unwrap(call)
		n.length += len(call) - len(rest)
	}
	n.value, ok = number(scalar, '.')
	return n, ok
}
