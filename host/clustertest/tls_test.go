//go:build unix

package clustertest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/gridwright/gridwright/internal/certs"
)

const (
	serverName = "temporal.test"
	apiKey     = "a-trial-key"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// serverCertificate is its own authority.
func serverCertificate() (_ tls.Certificate, authority []byte) {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{DNSNames: []string{serverName}, NotAfter: time.Now().Add(24 * time.Hour)}
	der := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
}

// guard stands before the development server, which has neither TLS nor keys, and gives its own address.
func (c *cluster) guard(config *tls.Config, key string) (address string) {
	transport := &http.Transport{Protocols: &http.Protocols{}}
	transport.Protocols.SetUnencryptedHTTP2(true)
	proxy, quiet := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: c.address}), log.New(io.Discard, "", 0)
	proxy.Transport, proxy.ErrorLog = transport, quiet
	listener, server := listen(c.t), &http.Server{TLSConfig: config, ErrorLog: quiet, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if key != "" && r.Header.Get("Authorization") != "Bearer "+key {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		proxy.ServeHTTP(w, r)
	})}
	go func() { _ = server.ServeTLS(listener, "", "") }()
	c.t.Cleanup(func() { server.Close() })
	return listener.Addr().String()
}

func TestTLSMutualTLSAndKeys(t *testing.T) {
	c := newCluster(t)
	certificate, authority := serverCertificate()
	trusting, member := filepath.Dir(c.write("trusting/ca.pem", string(authority))), filepath.Join(c.folder, "study", "member")
	if err := must(certs.NewTrial(time.Now().Add(24*time.Hour))).Issue("planner", member); err != nil {
		t.Fatal(err)
	}
	members := x509.NewCertPool()
	members.AppendCertsFromPEM(must(os.ReadFile(filepath.Join(member, "ca.pem"))))
	c.write("member/ca.pem", string(authority))

	mutual := c.guard(&tls.Config{Certificates: []tls.Certificate{certificate}, ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: members}, "")
	keyed := c.guard(&tls.Config{Certificates: []tls.Certificate{certificate}}, apiKey)
	worker := c.bareMachine().worker("1", "--cluster", mutual, "--certs", member, "--server-name", serverName)
	study := c.study(`assert(gw.solve("sctep", garver).status == "optimal")`, "--fresh")
	for _, try := range []struct {
		name, address, key string
		flags              []string
		status             int
		says               string
	}{
		{"mutual TLS", mutual, "", []string{"--certs", member, "--server-name", serverName}, 0, ""},
		{"a key", keyed, apiKey, []string{"--certs", trusting, "--server-name", serverName}, 0, ""},
		{"no certificate of its own", mutual, "", []string{"--certs", trusting, "--server-name", serverName}, 1, "cannot be reached"},
		{"a wrong key", keyed, "another", []string{"--certs", trusting, "--server-name", serverName}, 1, "Unauthorized"},
		{"another name", keyed, apiKey, []string{"--certs", trusting, "--server-name", "other.test"}, 1, "not other.test"},
		{"an unknown authority", keyed, apiKey, []string{"--server-name", serverName}, 1, "failed to verify certificate"},
		{"a key, which is never sent in the clear", c.address, apiKey, nil, 1, "TLS handshake"},
		{"an empty folder", mutual, "", []string{"--certs", t.TempDir()}, 2, "holds no certificates"},
	} {
		t.Log(try.name)
		client := c.bareMachine("GRIDWRIGHT_CLUSTER_KEY=" + try.key).gridwright(append(append(study, "--cluster", try.address), try.flags...)...)
		client.finishes(try.status)
		client.says(try.says)
	}
	if solved := count(": done in", worker); solved != 2 {
		t.Errorf("%d solves, want 2", solved)
	}
}
