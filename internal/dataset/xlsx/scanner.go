package xlsx

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"github.com/geotune/geotune/internal/dataset/job"
)

// scanner reads the elements of one part. After its first error it yields no more.
type scanner struct {
	decoder *xml.Decoder
	depth   int
	err     error
}

// progress reports how much of a part has been read, and ends the reading if the load is cancelled.
type progress struct {
	io.Reader
	job        job.Job
	done, size float64
}

func (p *progress) Read(b []byte) (int, error) {
	n, err := p.Reader.Read(b)
	p.done += float64(n)
	return n, cmp.Or(p.job.Report("reading the workbook", p.done/max(p.size, 1)), err)
}

func (w *workbook) scan(name string) *scanner {
	f := w.parts[name]
	if f == nil {
		return &scanner{err: damaged(fmt.Errorf("it lacks %s", name))}
	}
	r, err := f.Open() // It reads from memory, so it need not be closed.
	if err != nil {
		return &scanner{err: damaged(err)}
	}
	return &scanner{decoder: xml.NewDecoder(bufio.NewReaderSize(&progress{Reader: r, job: w.job, size: float64(f.UncompressedSize64)}, 1<<16))}
}

// eachElement visits the start of every element of a part, unless its name is empty.
func (w *workbook) eachElement(name string, visit func(*scanner, xml.StartElement)) error {
	if err := w.claim(name); err != nil || name == "" {
		return err
	}
	s := w.scan(name)
	for e, ok := s.element(); ok; e, ok = s.element() {
		visit(s, e)
	}
	return s.err
}

// token returns nil at the end.
func (s *scanner) token() xml.Token {
	if s.err != nil {
		return nil
	}
	token, err := s.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		s.depth++
	case xml.EndElement:
		s.depth--
	}
	if err != nil && (s.depth != 0 || !errors.Is(err, io.EOF)) {
		s.err = damaged(err)
	}
	return token
}

// element returns the start of the next element, at any depth.
func (s *scanner) element() (xml.StartElement, bool) {
	for token := s.token(); token != nil; token = s.token() {
		if e, ok := token.(xml.StartElement); ok {
			return e, true
		}
	}
	return xml.StartElement{}, false
}

// content reads to the end of a cell or shared string. It returns the text of its values and runs, without
// pronunciation guides, and its formula, if any.
func (s *scanner) content() (text string, formula *xml.StartElement) {
	var all []byte
	inText, inGuide := false, false
	for depth := s.depth; s.depth >= depth && s.err == nil; {
		switch token := s.token().(type) {
		case xml.StartElement:
			name := token.Name.Local
			inText, inGuide = name == "v" || name == "t", inGuide || name == "rPh"
			if name == "f" {
				formula = new(token)
			}
		case xml.EndElement:
			inText, inGuide = false, inGuide && token.Name.Local != "rPh"
		case xml.CharData:
			if inText && !inGuide {
				all = append(all, token...)
			}
		case nil:
			return "", nil
		}
	}
	return string(all), formula
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
