//go:build !unix

package files

import "io/fs"

func systemIdentity(fs.FileInfo) (any, bool) { return nil, false }

func descriptorLimit() int { return 1 << 20 }
