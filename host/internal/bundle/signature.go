package bundle

import (
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/host/internal/pack"
)

// signatureName holds two PEM blocks: the signer's public key, and its signature of the pack's SHA256SUMS.
const signatureName = pack.SumsName + ".sig"

func sign(key ed25519.PrivateKey, listing []byte) []byte {
	return slices.Concat(encodePublic(key.Public().(ed25519.PublicKey)), pem.EncodeToMemory(&pem.Block{Type: "SIGNATURE", Bytes: ed25519.Sign(key, listing)}))
}

// Signer is who vouches for a pack. The zero Signer is nobody.
type Signer struct {
	Fingerprint string
	// TrustedAs is the key's name, if the user trusts it.
	TrustedAs string
}

func (s Signer) String() string {
	switch {
	case s.Fingerprint == "":
		return "not signed"
	case s.TrustedAs == "":
		return "signed with key " + s.Fingerprint + ", which you do not trust"
	}
	return "signed by " + s.TrustedAs + " (" + s.Fingerprint + ")"
}

// Signer checks the signature, if there is one.
func (b *Bundle) Signer(trusted []Key) (Signer, error) {
	if b.signature == nil {
		return Signer{}, nil
	}
	key, rest, err := decodePublic(b.signature)
	if block, _ := pem.Decode(rest); err == nil && (block == nil || b.listing == nil || !ed25519.Verify(key, b.listing, block.Bytes)) {
		err = errors.New("does not match the pack's files")
	}
	if err != nil {
		return Signer{}, b.fault(fmt.Errorf("its signature %w; get the pack again from its maker", err))
	}
	signer := Signer{Fingerprint: fingerprint(key)}
	if i := slices.IndexFunc(trusted, func(k Key) bool { return k.public.Equal(key) }); i >= 0 {
		signer.TrustedAs = trusted[i].Name
	}
	return signer, nil
}
