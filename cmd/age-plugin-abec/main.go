// Age-plugin-abec lets the age command encrypt to abec's recipients and decrypt
// with its keys, in both modes. age runs it; it only has to be on the PATH.
package main

import "github.com/abec/abec/cmd/internal/ageplugin"

func main() { ageplugin.Main() }
