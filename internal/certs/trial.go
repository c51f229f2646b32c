package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"os"
	"path/filepath"
	"time"
)

// Trial is an authority that lives only in memory, so nobody can add a machine once it is gone.
type Trial struct {
	certificate *x509.Certificate
	key         *ecdsa.PrivateKey
}

// NewTrial makes an authority whose certificates hold until the given time.
func NewTrial(until time.Time) (*Trial, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "gridwright trial authority " + rand.Text()[:8]},
		// Clocks differ.
		NotBefore: time.Now().Add(-24 * time.Hour), NotAfter: until,
		KeyUsage: x509.KeyUsageCertSign, BasicConstraintsValid: true, IsCA: true, MaxPathLenZero: true,
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, err
	}
	certificate, err := x509.ParseCertificate(der)
	return &Trial{certificate, key}, err
}

// Issue makes a machine's folder, which must not exist. Only its owner can read it.
func (t *Trial) Issue(name, folder string) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: t.certificate.NotBefore, NotAfter: t.certificate.NotAfter,
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, t.certificate, key.Public(), t.key)
	if err != nil {
		return err
	}
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	staged, err := os.MkdirTemp(filepath.Dir(folder), ".saving-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staged)
	write := func(file, kind string, der []byte) error {
		return os.WriteFile(filepath.Join(staged, file), pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600)
	}
	err = errors.Join(write(AuthorityFile, "CERTIFICATE", t.certificate.Raw), write(CertificateFile, "CERTIFICATE", certificate), write(KeyFile, "PRIVATE KEY", keyDER))
	if err != nil {
		return err
	}
	return os.Rename(staged, folder)
}
