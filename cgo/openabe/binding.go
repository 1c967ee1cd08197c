package openabe

// binding is what the shim offers. It keeps cgo's types out of the rest of the
// package, which therefore builds without the library.
type binding interface {
	generate(entropy []byte, size int) ([]byte, error)
	leaves(policy string) (int, error)
	satisfies(policy, attrs string) (bool, error)
	newKeystore(Scheme) (keystore, error)
}

// keystore is one OpenABECryptoContext, which holds users' keys by name.
type keystore interface {
	setup() error
	keygen(id, input string) error
	deleteKey(id string) error
	encrypt(input string, plaintext []byte) ([]byte, error)
	decrypt(id string, ciphertext []byte) (plaintext []byte, opened bool, err error)
	exportKey(kind keyKind, id string) ([]byte, error)
	importKey(kind keyKind, id string, blob []byte) error
	free()
}

type keyKind int

const (
	publicKey keyKind = iota
	masterKey
	userKey
)
