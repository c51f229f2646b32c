package cluster

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/remote"
	"github.com/gridwright/gridwright/internal/certs"
)

// tlsConfig is nil for a plain connection. An API key never goes over one.
func tlsConfig(config remote.Config) (*tls.Config, error) {
	if !config.TLS && config.Certs == "" && config.ServerName == "" && config.APIKey == "" {
		return nil, nil
	}
	secure := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: config.ServerName}
	if config.Certs == "" {
		return secure, nil
	}
	fault := func(file, problem string) error {
		return grid.Faults{{
			Source: grid.Source{File: filepath.Join(config.Certs, file)}, Problem: problem,
			Remedy: "--certs takes a folder with ca.pem, or cert.pem and key.pem, or all three",
		}}
	}
	found := map[string][]byte{}
	for _, file := range []string{certs.AuthorityFile, certs.CertificateFile, certs.KeyFile} {
		if content, err := os.ReadFile(filepath.Join(config.Certs, file)); err == nil {
			found[file] = content
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, fault(file, "cannot be read: "+errors.Unwrap(err).Error())
		}
	}
	if len(found) == 0 {
		return nil, fault("", "holds no certificates")
	}
	if authorities, has := found[certs.AuthorityFile]; has {
		if secure.RootCAs = x509.NewCertPool(); !secure.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fault(certs.AuthorityFile, "holds no certificate")
		}
		delete(found, certs.AuthorityFile)
	}
	if len(found) > 0 {
		own, err := tls.X509KeyPair(found[certs.CertificateFile], found[certs.KeyFile])
		if err != nil {
			return nil, fault(certs.CertificateFile, "cannot be used with "+certs.KeyFile+": "+err.Error())
		}
		secure.Certificates = []tls.Certificate{own}
	}
	return secure, nil
}
