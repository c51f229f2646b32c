package bundle

import (
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/internal/limits"
)

const publicSuffix = ".pub"

// Key is a public key, named after its file.
type Key struct {
	Name, Path string
	public     ed25519.PublicKey
}

// Fingerprint is short enough to be compared by eye.
func (k Key) Fingerprint() string { return fingerprint(k.public) }

func fingerprint(key ed25519.PublicKey) string {
	sum := sha256.Sum256(key)
	return fmt.Sprintf("%x", sum[:16])
}

// NewKey writes a private key to a new file, and the public one beside it. Both are PEM, as OpenSSL writes them.
func NewKey(path string) (Key, error) {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return Key{}, err
	}
	der, _ := x509.MarshalPKCS8PrivateKey(private) // it knows this type
	key := Key{Path: strings.TrimSuffix(path, ".key") + publicSuffix, public: public}
	if err := writeNew(path, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}), 0o600); err != nil {
		return Key{}, err
	}
	if err := writeNew(key.Path, encodePublic(public), 0o644); err != nil {
		return Key{}, errors.Join(err, os.Remove(path))
	}
	return key, nil
}

func writeNew(path string, content []byte, mode fs.FileMode) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return fault(path, fmt.Errorf("cannot be made: %w; choose another name", errors.Unwrap(err)))
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}

// ReadPrivateKey reads what [NewKey] writes.
func ReadPrivateKey(path string) (ed25519.PrivateKey, error) {
	text, err := limits.ReadFile(path, limits.SettingsBytes)
	if err != nil {
		return nil, fault(path, errors.Unwrap(err))
	}
	if block, _ := pem.Decode(text); block != nil {
		parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if key, ok := parsed.(ed25519.PrivateKey); ok {
			return key, nil
		}
	}
	return nil, fault(path, errors.New(`is not an ed25519 private key; "gridwright pack keygen" makes one`))
}

func encodePublic(key ed25519.PublicKey) []byte {
	der, _ := x509.MarshalPKIXPublicKey(key) // it knows this type
	return pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der})
}

func decodePublic(text []byte) (_ ed25519.PublicKey, rest []byte, _ error) {
	if block, rest := pem.Decode(text); block != nil {
		parsed, _ := x509.ParsePKIXPublicKey(block.Bytes)
		if key, ok := parsed.(ed25519.PublicKey); ok {
			return key, rest, nil
		}
	}
	return nil, nil, errors.New("holds no ed25519 public key")
}

func readKey(path string) (Key, error) {
	key := Key{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Path: path}
	text, err := limits.ReadFile(path, limits.SettingsBytes)
	if err != nil {
		return key, fault(path, errors.Unwrap(err))
	}
	if key.public, _, err = decodePublic(text); err != nil {
		return key, fault(path, err)
	}
	return key, nil
}

func keyFolder() (string, error) {
	home, err := pack.Home()
	return filepath.Join(home, "keys"), err
}

// Trusted lists the keys that the user trusts. One that cannot be read is an error, since with none any pack installs.
func Trusted() (keys []Key, err error) {
	folder, err := keyFolder()
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != publicSuffix {
			continue
		}
		key, err := readKey(filepath.Join(folder, entry.Name()))
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// Trust adds the public key in a file to those that the user trusts.
func Trust(path string) (Key, error) {
	key, err := readKey(path)
	if err != nil {
		return key, err
	}
	folder, err := keyFolder()
	if err == nil {
		err = os.MkdirAll(folder, 0o755)
	}
	if err != nil {
		return key, err
	}
	key.Path = filepath.Join(folder, key.Name+publicSuffix)
	if known, err := readKey(key.Path); err == nil && known.public.Equal(key.public) {
		return key, nil
	}
	return key, writeNew(key.Path, encodePublic(key.public), 0o644)
}
