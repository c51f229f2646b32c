package result

import (
	"errors"
	"fmt"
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
	probe, err := savefile.Stage(f.path, func(io.Writer) error { return nil })
	if err != nil {
		return err
	}
	return os.Remove(probe)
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

// Save writes plan.csv, a CSV file for each table, the method's files and, last, result.json. Each appears whole or not at all.
func (f *Folder) Save(r *Result) error {
	names := []string{planName}
	for _, table := range r.Tables {
		if err := table.Validate(); err != nil {
			return err
		}
		names = append(names, table.Name+".csv")
	}
	for _, file := range r.Files {
		if err := file.Validate(); err != nil {
			return err
		}
		names = append(names, file.Name)
	}
	if err := f.protect(names...); err != nil {
		return err
	}
	if err := f.removeStale(names); err != nil {
		return err
	}
	for i, table := range slices.Concat([]method.Table{r.planTable()}, r.Tables) {
		if err := f.Write(names[i], func(w io.Writer) error { return WriteTable(w, table) }); err != nil {
			return err
		}
	}
	for _, file := range r.Files {
		if err := f.Write(file.Name, func(w io.Writer) error { _, err := w.Write(file.Content); return err }); err != nil {
			return err
		}
	}
	return f.Write(jsonName, r.WriteJSON)
}

// removeStale removes the tables and files of the folder's last result that would pass for the new one's.
func (f *Folder) removeStale(kept []string) error {
	last, _ := read(filepath.Join(f.path, jsonName)) // with no last result, nothing is stale
	names := slices.DeleteFunc(last.Files, func(name string) bool { return method.File{Name: name}.Validate() != nil })
	for name := range last.Columns {
		if method.NewTable(name).Validate() == nil {
			names = append(names, name+".csv")
		}
	}
	for _, name := range names {
		if slices.Contains(kept, name) {
			continue
		}
		if err := f.Remove(name); err != nil {
			return err
		}
	}
	return nil
}

// Remove removes a file of an earlier result, if it is there and is no input.
func (f *Folder) Remove(name string) error {
	path := filepath.Join(f.path, name)
	if f.isInput(path) {
		return nil
	}
	if err := os.Remove(path); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// Write writes one file, whole or not at all, and never over an input.
func (f *Folder) Write(name string, content func(io.Writer) error) error {
	if err := f.protect(name); err != nil {
		return err
	}
	if err := savefile.Write(filepath.Join(f.path, name), content); err != nil {
		return fmt.Errorf("save %s: %w", name, err)
	}
	return nil
}
