// Package clustertest runs the built programs against a real Temporal server and a real S3 server, both on loopback.
// Its tests are skipped unless "make test-cluster" runs them.
package clustertest
