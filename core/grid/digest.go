package grid

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
)

// Digest is the SHA-256, in hexadecimal, of the case's base, tables and
// settings. Its name, paths, line numbers and warnings do not count, nor does
// the order of its tables and settings.
func (d *Data) Digest() string {
	hash := sha256.New()
	w := digestWriter{bufio.NewWriter(hash)}
	w.texts(fmt.Sprint(d.BaseMVA))
	w.size(len(d.Tables))
	for _, table := range slices.SortedStableFunc(slices.Values(d.Tables), func(a, b Table) int { return cmp.Compare(a.Name, b.Name) }) {
		w.texts(table.Name)
		w.texts(table.Columns...)
		w.size(len(table.Rows))
		for _, row := range table.Rows {
			w.texts(row.Cells...)
		}
	}
	byName := func(a, b Setting) int { return cmp.Or(cmp.Compare(a.Method, b.Method), cmp.Compare(a.Name, b.Name)) }
	for _, s := range slices.SortedStableFunc(slices.Values(d.Settings), byName) {
		w.texts(s.Method, s.Name, fmt.Sprintf("%#v", s.Value))
	}
	w.Flush()
	return hex.EncodeToString(hash.Sum(nil))
}

// digestWriter puts a length before each text and list, so that no two cases
// give the same bytes. Writing to a hash cannot fail.
type digestWriter struct{ *bufio.Writer }

func (w digestWriter) size(n int) {
	_, _ = w.Write(binary.AppendUvarint(w.AvailableBuffer(), uint64(n)))
}

func (w digestWriter) texts(texts ...string) {
	w.size(len(texts))
	for _, text := range texts {
		w.size(len(text))
		_, _ = w.WriteString(text)
	}
}
