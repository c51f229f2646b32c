// Package host is the gridwright program: its command line, the packs and
// processes of methods, and results. It links no method.
//
// The scripts in testdata drive the built programs as a user does. Besides
// testscript's own commands they have those listed in commands_test.go.
package host
