# What the proofs share. Each starts at the checkout's root, with a temporary folder in $work.
set -eu

cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# expect TEXT COMMAND...: the command succeeds, and prints the text.
expect() {
	text=$1
	shift
	if ! "$@" >"$work/output" 2>&1 || ! grep -qF -- "$text" "$work/output"; then
		cat "$work/output"
		echo "FAILED: $*, which should print $text" >&2
		exit 1
	fi
	echo "ok: $*"
}
