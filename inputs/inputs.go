// Package inputs holds abec's example policies.
package inputs

import "embed"

// Examples has the .abe files of this folder at its top, and what they import.
//
//go:embed *.abe schemas
var Examples embed.FS
