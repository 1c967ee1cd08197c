// Package native is attribute-based encryption of files and streams.
//
// An authority calls [SetupMode] once, publishes the [PublicKey], and issues each
// reader a [Key]. Anyone can encrypt, with [EncryptTo]. The [Mode] says which side
// holds the policy:
//
//	                  a key comes from        a recipient comes from
//	KeyPolicy         MasterKey.KeyGen        PublicKey.Recipient
//	CiphertextPolicy  MasterKey.AttributeKey  PublicKey.PolicyRecipient
//
// A key opens a file exactly when the attributes satisfy the policy, and keys
// that are pooled open nothing that one of them could not.
//
// A ciphertext is an age file. A recipient is an [age.Recipient] and a Key is an
// [age.Identity], so they also work with the rest of package age.
//
// A ciphertext's attributes or policy are public, its sender is not
// authenticated, and a key cannot be revoked. The code has not been audited;
// docs/security.md states the model. All randomness comes from crypto/rand.
//
// What this version writes, later versions will read; docs/formats.md gives the
// formats. Keys never change once made, are safe for concurrent use, and print no
// secret under any verb.
package native
