package formats

import (
	"path/filepath"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/internal/limits"
)

// ManifestPaths lists the paths that a case.toml names as its network and files, without reading them.
// It gives none for a manifest that cannot be parsed, which [Load] refuses too.
func ManifestPaths(manifest string) (paths []string) {
	file, err := textfile.Read(manifest)
	if err != nil {
		return nil
	}
	var keys map[string]any
	if _, err := limits.DecodeTOML(file.Text, &keys); err != nil {
		return nil
	}
	files, _ := keys["files"].([]any)
	for _, value := range append(files, keys["files"], keys["network"]) {
		if path, _ := value.(string); filepath.IsAbs(path) {
			paths = append(paths, filepath.FromSlash(path))
		} else if path != "" {
			paths = append(paths, filepath.Join(filepath.Dir(manifest), filepath.FromSlash(path)))
		}
	}
	return paths
}
