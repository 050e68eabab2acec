package discovery

import (
	"os"
	"path/filepath"
	"strings"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
)

// ViewSuffix ends the names of exported views. Searches of folders pass over such files,
// and over exported view types.
const ViewSuffix = ".view.xmi"

const viewTypeSuffix = ".view.ecore"

// repositoryMarkers are what the root folder of a repository holds, under each kind of version control.
var repositoryMarkers = []string{".git", ".hg", ".svn", ".jj", ".bzr", ".sl", ".pijul", "_darcs", ".fslckout", "_FOSSIL_"}

// Root returns the folder up to which discovery widens: the root of the repository
// that holds the query, else workDir if that holds it, else the query's folder.
func Root(query, workDir string) string {
	workDir = files.Abs(workDir)
	dir := filepath.Dir(files.UserPath(workDir, query))
	for _, above := range files.Ancestors(dir) {
		for _, marker := range repositoryMarkers {
			if _, err := os.Stat(filepath.Join(above, marker)); err == nil {
				return above
			}
		}
	}
	if files.Within(workDir, dir) {
		return workDir
	}
	return dir
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") }

// isHiddenOrBuilt tells the folders that discovery skips. Builds leave stale copies of models there.
func isHiddenOrBuilt(name string) bool {
	switch strings.ToLower(name) {
	case "target", "build", "bin", "out", "dist", "obj", "node_modules", "__pycache__":
		return true
	}
	return isHidden(name)
}

// A fileKind is what the name of a file says about it.
type fileKind int

const (
	otherFile fileKind = iota
	queryFile
	metamodelFile
	textualMetamodel // in a notation that we do not read
	archiveFile
	instanceFile      // by its name
	maybeInstanceFile // only its content can tell
)

func kindOf(path string) fileKind {
	name := strings.ToLower(filepath.Base(path))
	if isHidden(name) || strings.HasPrefix(name, "#") || strings.HasSuffix(name, "~") ||
		strings.HasSuffix(name, ViewSuffix) || strings.HasSuffix(name, viewTypeSuffix) {
		return otherFile
	}
	switch filepath.Ext(name) {
	case ".nj":
		return queryFile
	case ".ecore":
		return metamodelFile
	case ".xcore", ".emf", ".oclinecore", ".json":
		return textualMetamodel
	case ".jar":
		return archiveFile
	case ".xmi":
		return instanceFile
	case ".bak", ".orig", ".rej", ".tmp", ".swp", ".log", ".lock", // copies and scratch
		".genmodel", ".aird", ".xsd", ".html", ".svg", // XML, but no instance
		".java", ".class", ".xtend", ".kt", ".go", ".py", ".js", ".ts", ".c", ".h", ".cpp", ".cs", ".rs", ".lua", ".sh",
		".md", ".txt", ".tex", ".toml", ".yml", ".yaml", ".properties", ".css", ".csv", ".dot",
		".png", ".jpg", ".jpeg", ".gif", ".pdf", ".zip", ".gz", ".exe", ".dll", ".so", ".o",
		".docx", ".xlsx", ".pptx", ".odt", ".ods", ".odp", ".war", ".vsix", ".whl", ".apk": // zip archives, but no models
		return otherFile
	}
	return maybeInstanceFile
}

// IsQuery reports whether a file has the name of a query.
func IsQuery(path string) bool { return kindOf(path) == queryFile }

// IsSearchedMember reports whether searches look at a member of an archive.
func IsSearchedMember(name string) bool {
	kind := kindOf(name)
	return kind == metamodelFile || kind == instanceFile || name == files.PluginFile || name == files.ManifestFile
}

// FromWorkingFolder completes the settings of a query at an absolute path as a command has them, whose paths start where it runs.
func FromWorkingFolder(query string, settings config.Settings) config.Settings {
	folder, err := os.Getwd()
	if err != nil {
		folder = filepath.Dir(query)
	}
	settings.Root, settings.Base, settings.FromFlags = Root(query, folder), folder, true
	return settings
}
