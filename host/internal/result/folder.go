package result

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/internal/savefile"
)

const (
	jsonName = "result.json"
	planName = "plan.csv"
)

// Folder is where a result is saved.
type Folder struct {
	path   string
	inputs []os.FileInfo
}

// OpenFolder makes a folder for a result, so that a bad one is refused before the work
// and not after it. Inputs are the files and folders that saving must leave as they are.
func OpenFolder(path string, inputs []string) (*Folder, error) {
	f := &Folder{path: path}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil {
			f.inputs = append(f.inputs, info)
		}
	}
	if f.isInput(path) {
		// Any CSV file there would become a table of the case.
		return nil, f.refusal("is the case itself")
	}
	if err := f.protect(jsonName, planName); err != nil {
		return nil, err
	}
	if err := f.create(); err != nil {
		return nil, f.refusal("cannot be written: " + err.Error())
	}
	return f, nil
}

func (f *Folder) create() error {
	if err := os.MkdirAll(f.path, 0o777); err != nil {
		return err
	}
	return savefile.Probe(f.path)
}

func (f *Folder) refusal(problem string) error {
	return grid.Faults{{Source: grid.Source{File: "--out"}, Value: f.path, Problem: problem, Remedy: "choose another folder"}}
}

func (f *Folder) isInput(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(f.inputs, func(input os.FileInfo) bool { return os.SameFile(input, info) })
}

func (f *Folder) protect(names ...string) error {
	for _, name := range names {
		if f.isInput(filepath.Join(f.path, name)) {
			return f.refusal("holds " + name + ", an input that saving would overwrite")
		}
	}
	return nil
}

// Saving is a result on its way into a folder.
type Saving struct {
	folder *Folder
	batch  *savefile.Batch
}

// Save writes the result's parts, the files that extras adds and, last, result.json.
// If the disk fails, the earlier result stays. An extra that fails for another reason is left out, and is the error.
func (f *Folder) Save(r *Result, extras func(Saving) error) error {
	parts, err := r.Parts()
	if err != nil {
		return err
	}
	var extrasErr error
	err = savefile.Together(f.path, func(batch *savefile.Batch) error {
		s := Saving{f, batch}
		s.removeLast()
		for _, part := range parts {
			if err := s.Write(part.Name, part.Write); err != nil {
				return err
			}
		}
		extrasErr = extras(s)
		return s.Write(jsonName, r.WriteJSON)
	})
	return cmp.Or(err, extrasErr)
}

// Part is one file of a saved result.
type Part struct {
	Name  string
	Write func(io.Writer) error
}

// TextPart is a file whose content is at hand.
func TextPart(name, text string) Part {
	return Part{name, func(w io.Writer) error { _, err := io.WriteString(w, text); return err }}
}

// Parts are plan.csv, a CSV file for each table, and the method's files.
func (r *Result) Parts() (parts []Part, err error) {
	for _, table := range r.Tables {
		err = cmp.Or(err, table.Validate())
	}
	for _, table := range slices.Concat([]method.Table{r.planTable()}, r.Tables) {
		parts = append(parts, Part{table.Name + ".csv", func(w io.Writer) error { return WriteTable(w, table) }})
	}
	for _, file := range r.Files {
		parts, err = append(parts, TextPart(file.Name, string(file.Content))), cmp.Or(err, file.Validate())
	}
	return parts, err
}

// removeLast removes the tables and files of the folder's last result, which could pass for the new one's.
func (s Saving) removeLast() {
	last, _ := read(filepath.Join(s.folder.path, jsonName)) // with no last result, nothing is stale
	for _, name := range last.Files {
		if (method.File{Name: name}).Validate() == nil {
			s.Remove(name)
		}
	}
	for name := range last.Columns {
		if method.NewTable(name).Validate() == nil {
			s.Remove(name + ".csv")
		}
	}
}

// Remove removes a file of an earlier result, if it is there and is no input.
func (s Saving) Remove(name string) {
	if !s.folder.isInput(filepath.Join(s.folder.path, name)) {
		s.batch.Remove(name)
	}
}

// Write writes one file, and never over an input.
func (s Saving) Write(name string, content func(io.Writer) error) error {
	if err := s.folder.protect(name); err != nil {
		return err
	}
	return s.batch.Write(name, content)
}
