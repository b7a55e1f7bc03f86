package tfevents

import (
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"slices"
)

// file is how far one event file has been read. It is open only while it is being read.
type file struct {
	path string
	// exhausted is the file as it was when no whole record was left in it.
	exhausted fs.FileInfo
	cutShort  bool // it then ended in part of a record

	offset int64
	mark   mark
	lost   bool // the offset is in damage that has been counted

	// A large record's checksum takes several polls.
	summed int64
	sum    uint32
}

// mark is a file's first bytes, which hold its time, and the last that were read, which hold a checksum.
// By them a longer copy, such as rsync puts in its place, is told from a file that was begun again.
type mark struct{ first, last [32]byte }

func markAt(source io.ReaderAt, offset int64) (m mark, err error) {
	size := min(offset, int64(len(m.first)))
	_, err = source.ReadAt(m.first[:size], 0)
	if err == nil {
		_, err = source.ReadAt(m.last[:size], offset-size)
	}
	return m, err
}

// poll reads what the batch has room for.
func (f *file) poll(b *batch) error {
	info, err := os.Stat(f.path)
	if err != nil {
		return err
	}
	if last := f.exhausted; last != nil && last.Size() == info.Size() && last.ModTime().Equal(info.ModTime()) {
		return nil
	}
	if !info.Mode().IsRegular() {
		return &fs.PathError{Op: "read", Path: f.path, Err: errors.New("events are read only from a regular file")}
	}
	source, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer source.Close() //nolint:errcheck // It was only read.

	now, err := markAt(source, f.offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if err != nil || now != f.mark {
		*f = file{path: f.path}
		b.restarts++
	}
	f.exhausted = nil
	f.cutShort = false
	for err = nil; err == nil && b.work < pollWork && f.exhausted == nil; {
		var more bool
		more, err = f.read(b, source, info.Size())
		if err == nil && !more {
			f.exhausted = info
			f.cutShort = f.offset < info.Size() && !f.lost
		}
	}
	var markErr error
	f.mark, markErr = markAt(source, f.offset)
	if errors.Is(err, io.EOF) || errors.Is(markErr, io.EOF) {
		return nil // it has just been truncated, as the next poll will find
	}
	return errors.Join(err, markErr)
}

// read takes the records in one buffer's worth of the file, and reports whether it got any further.
func (f *file) read(b *batch, source io.ReaderAt, size int64) (bool, error) {
	start := f.offset
	if size-start < headerSize {
		return false, nil
	}
	buffer := buffers.Get().(*[bufferSize]byte)
	defer buffers.Put(buffer)
	chunk := buffer[:min(bufferSize, size-start)]
	_, err := source.ReadAt(chunk, start)
	if err != nil {
		return false, err
	}
	b.work += len(chunk)
	for rest := chunk; len(rest) >= headerSize; rest = chunk[f.offset-start:] {
		length, ok := recordLength(rest)
		if !ok {
			f.stepOverDamage(b)
			continue
		}
		f.lost = false
		whole := headerSize + length + sumSize
		if whole > bufferSize && f.offset+whole <= size {
			return true, f.readLarge(b, source, length, buffer[:])
		}
		if whole > int64(len(rest)) {
			break
		}
		data := rest[headerSize : headerSize+length]
		if !matches(crc32.Checksum(data, castagnoli), rest[headerSize+length:]) {
			f.stepOverDamage(b)
			b.work += len(data)
			if b.work >= pollWork {
				break
			}
			continue
		}
		f.offset += whole
		if b.event.decode(data) {
			b.rows.add(&b.event)
		} else {
			b.damaged++
		}
	}
	return f.offset > start, nil
}

// stepOverDamage moves on by one byte. Even a sound header's length cannot be
// trusted, since a writer may have died in its record and another appended.
func (f *file) stepOverDamage(b *batch) {
	if !f.lost {
		b.damaged++
	}
	f.lost = true
	f.offset++
}

// readLarge takes a record that the buffer cannot hold. Only one with numbers is read through, for its checksum.
func (f *file) readLarge(b *batch, source io.ReaderAt, length int64, buffer []byte) error {
	start := f.offset + headerSize
	data, work, err := outline(source, start, length)
	b.work += work
	if err != nil && !errors.Is(err, errMalformed) {
		return err
	}
	sound := err == nil && b.event.decode(data)
	if sound && slices.ContainsFunc(b.event.values, func(v value) bool { return v.isNumber }) {
		part := min(length-f.summed, pollWork)
		b.work += int(part)
		err = f.addToSum(io.NewSectionReader(source, start+f.summed, part), buffer)
		if err != nil || f.summed < length {
			return err
		}
		_, err = source.ReadAt(buffer[:sumSize], start+length)
		if err != nil {
			return err
		}
		sound = matches(f.sum, buffer)
	}
	f.summed = 0
	f.sum = 0
	if sound {
		b.rows.add(&b.event)
		f.offset = start + length + sumSize
	} else {
		f.stepOverDamage(b)
	}
	return nil
}

func (f *file) addToSum(part *io.SectionReader, buffer []byte) error {
	for left := part.Size(); left > 0; {
		count, err := part.Read(buffer)
		if err != nil {
			return err
		}
		f.sum = crc32.Update(f.sum, castagnoli, buffer[:count])
		f.summed += int64(count)
		left -= int64(count)
	}
	return nil
}
