// Package native is key-policy attribute-based encryption of files and streams.
//
// An authority calls [Setup] once, publishes the [PublicKey], and issues each
// reader a [Key] for a compiled policy. Anyone can [Encrypt] under an attribute
// list. A key opens exactly the files whose attributes satisfy its policy, and
// keys that are pooled open nothing that one of them could not.
//
// A ciphertext is an age file. [PublicKey.Recipient] is an [age.Recipient] and
// a Key is an [age.Identity], so they also work with the rest of package age.
//
// A ciphertext's attributes are public, its sender is not authenticated, and a
// key cannot be revoked. The code has not been audited; docs/security.md states
// the model. All randomness comes from crypto/rand.
//
// What this version writes, later versions will read; docs/formats.md gives the
// formats. Keys never change once made, and are safe for concurrent use.
package native
