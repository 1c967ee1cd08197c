package openabe

import (
	"errors"
	"strconv"
	"sync"
)

// Scheme says where the policy goes.
type Scheme string

// The schemes, both with OpenABE's chosen-ciphertext wrapper.
const (
	KP Scheme = "KP-ABE" // a key holds a policy, a ciphertext an attribute list
	CP Scheme = "CP-ABE" // a key holds an attribute list, a ciphertext a policy
)

var (
	errClosed     = errors.New("openabe: the context or key is closed")
	errForeignKey = errors.New("openabe: the key belongs to another context; export it and import it here")
	errNoMaster   = errors.New("openabe: the context was imported without a master key")
)

// Context holds an authority's public key, perhaps its master key, and users'
// keys. Close it to free them.
type Context struct {
	mu        sync.Mutex
	store     keystore // nil once closed
	hasMaster bool
	lastID    int
}

// Key is a user's key, held inside the [Context] that made or imported it.
type Key struct {
	owner *Context
	id    string // empty once closed; guarded by owner.mu
}

// Setup makes a new authority.
func (l *Library) Setup(scheme Scheme) (*Context, error) {
	return l.newContext(scheme, true, keystore.setup)
}

// Import restores an authority from [Context.ExportPublic] and
// [Context.ExportMaster]. With a nil master it can encrypt and decrypt only.
func (l *Library) Import(scheme Scheme, public, master []byte) (*Context, error) {
	return l.newContext(scheme, master != nil, func(s keystore) error {
		if err := s.importKey(publicKey, "", public); err != nil || master == nil {
			return err
		}
		return s.importKey(masterKey, "", master)
	})
}

func (l *Library) newContext(scheme Scheme, hasMaster bool, fill func(keystore) error) (*Context, error) {
	store, err := l.binding.newKeystore(scheme)
	if err != nil {
		return nil, err
	}
	if err := fill(store); err != nil {
		store.free()
		return nil, err
	}
	return &Context{store: store, hasMaster: hasMaster}, nil
}

// Close frees the context and every key in it.
func (c *Context) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.store != nil {
		c.store.free()
		c.store = nil
	}
}

// use runs f unless the context is closed, and keeps it open meanwhile.
func use[T any](c *Context, f func(keystore) (T, error)) (T, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.store == nil {
		var zero T
		return zero, errClosed
	}
	return f(c.store)
}

// ExportPublic returns the authority's public key.
func (c *Context) ExportPublic() ([]byte, error) {
	return use(c, func(s keystore) ([]byte, error) { return s.exportKey(publicKey, "") })
}

// ExportMaster returns the authority's master secret.
func (c *Context) ExportMaster() ([]byte, error) {
	if !c.hasMaster {
		return nil, errNoMaster
	}
	return use(c, func(s keystore) ([]byte, error) { return s.exportKey(masterKey, "") })
}

// Keygen makes a key for a policy under [KP], or an attribute list under [CP].
func (c *Context) Keygen(input string) (*Key, error) {
	if !c.hasMaster {
		return nil, errNoMaster
	}
	if err := checkText(input); err != nil {
		return nil, err
	}
	return c.addKey(func(s keystore, id string) error { return s.keygen(id, input) })
}

// ImportKey restores a key from [Key.Export].
func (c *Context) ImportKey(blob []byte) (*Key, error) {
	return c.addKey(func(s keystore, id string) error { return s.importKey(userKey, id, blob) })
}

func (c *Context) addKey(add func(s keystore, id string) error) (*Key, error) {
	return use(c, func(s keystore) (*Key, error) {
		c.lastID++
		id := "key" + strconv.Itoa(c.lastID)
		if err := add(s, id); err != nil {
			return nil, err
		}
		return &Key{owner: c, id: id}, nil
	})
}

// Encrypt encrypts to an attribute list under [KP], or a policy under [CP].
func (c *Context) Encrypt(input string, plaintext []byte) ([]byte, error) {
	if err := checkText(input); err != nil {
		return nil, err
	}
	if len(plaintext) == 0 {
		return nil, errors.New("OpenABE cannot encrypt an empty message")
	}
	return use(c, func(s keystore) ([]byte, error) { return s.encrypt(input, plaintext) })
}

// Decrypt opens a ciphertext with one of this context's keys, or returns
// [ErrDenied].
func (c *Context) Decrypt(key *Key, ciphertext []byte) ([]byte, error) {
	if key == nil || key.owner != c {
		return nil, errForeignKey
	}
	return key.use(func(s keystore) ([]byte, error) {
		plaintext, opened, err := s.decrypt(key.id, ciphertext)
		if err == nil && !opened {
			return nil, ErrDenied
		}
		return plaintext, err
	})
}

func (k *Key) use(f func(keystore) ([]byte, error)) ([]byte, error) {
	return use(k.owner, func(s keystore) ([]byte, error) {
		if k.id == "" {
			return nil, errClosed
		}
		return f(s)
	})
}

// Export returns the key's bytes.
func (k *Key) Export() ([]byte, error) {
	return k.use(func(s keystore) ([]byte, error) { return s.exportKey(userKey, k.id) })
}

// Close frees the key before its context is closed.
func (k *Key) Close() {
	// The only failure is that the key is gone already.
	_, _ = k.use(func(s keystore) ([]byte, error) {
		id := k.id
		k.id = ""
		return nil, s.deleteKey(id)
	})
}
