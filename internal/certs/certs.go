// Package certs makes and reads the certificates with which machines know each other.
//
// One machine's folder holds ca.pem, the authorities that it trusts, and its own cert.pem and key.pem.
// A machine goes by the common name of its certificate, whatever its address.
package certs

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gridwright/gridwright/core/grid"
)

// The files of a machine's folder.
const (
	AuthorityFile   = "ca.pem"
	CertificateFile = "cert.pem"
	KeyFile         = "key.pem"
)

// Identity is one machine's certificate, and whom it trusts.
type Identity struct {
	// Name is the certificate's common name.
	Name        string
	Certificate tls.Certificate
	authorities *x509.CertPool
}

// Load reads a machine's folder. The error is a [grid.Faults].
func Load(folder string) (*Identity, error) {
	fault := func(file, problem string) error {
		return grid.Faults{{Source: grid.Source{File: filepath.Join(folder, file)}, Problem: problem, Remedy: `give a folder like those that "gridwright certs" makes`}}
	}
	content := map[string][]byte{}
	for _, file := range []string{AuthorityFile, CertificateFile, KeyFile} {
		var err error
		if content[file], err = os.ReadFile(filepath.Join(folder, file)); err != nil {
			if cause, ok := errors.AsType[*fs.PathError](err); ok {
				err = cause.Err
			}
			return nil, fault(file, "cannot be read: "+err.Error())
		}
	}
	id := &Identity{authorities: x509.NewCertPool()}
	if !id.authorities.AppendCertsFromPEM(content[AuthorityFile]) {
		return nil, fault(AuthorityFile, "holds no certificate")
	}
	var err error
	if id.Certificate, err = tls.X509KeyPair(content[CertificateFile], content[KeyFile]); err != nil {
		return nil, fault(CertificateFile, "cannot be used with "+KeyFile+": "+err.Error())
	}
	id.Name = id.Certificate.Leaf.Subject.CommonName
	return id, nil
}

// Server accepts only clients whose certificates come from a trusted authority. [NameOf] tells which one has called.
func (id *Identity) Server() *tls.Config {
	return &tls.Config{
		MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{id.Certificate},
		ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: id.authorities,
	}
}

// Client accepts only the server with the given name, from a trusted authority.
func (id *Identity) Client(server string) *tls.Config {
	return &tls.Config{
		MinVersion: tls.VersionTLS13,
		// The certificate is shown even to a server that trusts another authority, so that its refusal says why.
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &id.Certificate, nil },
		// The standard check wants a host name. VerifyConnection checks the chain and the common name in its place.
		InsecureSkipVerify: true,
		VerifyConnection:   func(state tls.ConnectionState) error { return id.verifyServer(state, server) },
	}
}

func (id *Identity) verifyServer(state tls.ConnectionState, name string) error {
	if len(state.PeerCertificates) == 0 {
		return errors.New("it shows no certificate")
	}
	options := x509.VerifyOptions{Roots: id.authorities, Intermediates: x509.NewCertPool()}
	for _, link := range state.PeerCertificates[1:] {
		options.Intermediates.AddCert(link)
	}
	if _, err := state.PeerCertificates[0].Verify(options); err != nil {
		return fmt.Errorf("its certificate is not trusted (%w)", err)
	}
	if shown := NameOf(state); shown != name {
		return fmt.Errorf("its certificate is that of %q", shown)
	}
	return nil
}

// NameOf is the name of the other side of a connection, or "" if it showed no certificate.
func NameOf(state tls.ConnectionState) string {
	if len(state.PeerCertificates) == 0 {
		return ""
	}
	return state.PeerCertificates[0].Subject.CommonName
}
