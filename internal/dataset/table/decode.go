package table

import (
	"bytes"
	"cmp"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

const (
	stage     = "reading text"
	chunkSize = 1 << 20
	byteOrder = "\ufeff"
)

// ErrBinary is the refusal of a file that is not text.
var ErrBinary = errors.New("this is neither text nor a known binary format")

// mixedEncoding is for a file that does not say what its bytes above 127 mean. See strayBytes.
const mixedEncoding = "utf-8+windows-1252"

// decode returns the file as UTF-8 whose lines end in LF or CRLF, which is file itself if it needs no change.
// It also names the file's encoding, as a Reading does.
func decode(j job.Job, file *store.Block, o Options) (text *store.Block, name string, err error) {
	name = cmp.Or(markedEncoding(file.Data), o.Encoding)
	if o.Saved != nil {
		name = o.Saved.Encoding
	} else if name == "" && looksBinary(file.Data) {
		return nil, "", ErrBinary
	}
	if name == "" {
		valid, bareCR, err := survey(j, file)
		if err != nil || valid && !bareCR {
			return file, "", err
		}
		if !valid {
			name = mixedEncoding
		}
	}
	toUTF8, err := decoder(name)
	if err != nil {
		return nil, "", err
	}
	source := bytes.NewReader(file.Data)
	text, err = store.Spool(transform.NewReader(source, transform.Chain(toUTF8, lineEnds{})), func(int) error {
		done := len(file.Data) - source.Len()
		file.Evict(file.Data[:done])
		return j.Report("decoding text", float64(done)/float64(len(file.Data)))
	})
	return text, name, err
}

// decoder knows the encodings that --encoding takes, and those that decode finds.
func decoder(name string) (transform.Transformer, error) {
	switch name {
	case "":
		return transform.Nop, nil
	case mixedEncoding:
		return strayBytes{}, nil
	case "utf-32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder(), nil
	case "utf-32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM).NewDecoder(), nil
	}
	named, err := Options{Encoding: name}.encoding()
	if err != nil {
		return nil, err
	}
	return named.NewDecoder(), nil
}

// markedEncoding recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also by its zero bytes.
func markedEncoding(data []byte) string {
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostlyZero := func(side int) bool { return 3*zeros[side] > len(head) && 20*zeros[1-side] < len(head) }
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return "utf-32le"
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return "utf-32be"
	case bytes.HasPrefix(head, []byte("\xff\xfe")), mostlyZero(1):
		return "utf-16le"
	case bytes.HasPrefix(head, []byte("\xfe\xff")), mostlyZero(0):
		return "utf-16be"
	}
	return ""
}

// looksBinary allows for the padding and colour codes that some exports leave in text.
func looksBinary(data []byte) bool {
	head := data[:min(len(data), 4096)]
	var zeros, controls int
	for _, c := range head {
		if c == 0 {
			zeros++
		} else if c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	return 50*controls > len(head) || 2*zeros > len(head)
}

// survey reports whether the file is valid UTF-8 and whether a line ends in CR alone.
func survey(j job.Job, file *store.Block) (valid, bareCR bool, err error) {
	valid = true
	for rest := file.Data; len(rest) > 0 && err == nil; {
		n := min(len(rest), 4*chunkSize)
		// Cut neither a character nor a CRLF.
		for limit := min(len(rest), n+utf8.UTFMax); n < limit && (!utf8.RuneStart(rest[n]) || rest[n] == '\n'); {
			n++
		}
		chunk := rest[:n]
		valid = valid && utf8.Valid(chunk)
		bareCR = bareCR || bytes.Count(chunk, []byte("\r")) != bytes.Count(chunk, []byte("\r\n"))
		file.Evict(chunk)
		rest = rest[n:]
		err = j.Report(stage, 0.1*(1-float64(len(rest))/float64(len(file.Data))))
	}
	return valid, bareCR, err
}

// strayBytes passes UTF-8 through and reads any other byte as Windows-1252.
type strayBytes struct{ transform.NopResetter }

func (strayBytes) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			r = charmap.Windows1252.DecodeByte(src[read])
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// lineEnds turns a CR that no LF follows into LF.
type lineEnds struct{ transform.NopResetter }

func (lineEnds) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	n := copy(dst, src)
	if n < len(src) {
		err = transform.ErrShortDst
	} else if !atEOF && bytes.HasSuffix(src, []byte("\r")) {
		n, err = n-1, transform.ErrShortSrc
	}
	for i, c := range src[:n] {
		if c == '\r' && (i+1 == len(src) || src[i+1] != '\n') {
			dst[i] = '\n'
		}
	}
	return n, n, err
}
