#!/bin/sh
# Prove one program on each back end, refute another, and check the certificates.
set -eu
prover=$(cd "$(dirname "$0")" && pwd)/function-prover
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

program() {
    cat <<PROGRAM
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  while (n > 0) { n = $1; }
  return 0;
}
PROGRAM
}

expect() {
    verdict=$1 file=$2
    shift 2
    "$prover" "$file" --property termination.prp --certificate proof.json "$@" >output
    if [ "$(tail -n 1 output)" != "$verdict" ]; then
        cat output
        echo "smoke test FAILED: expected $verdict for $file $*"
        exit 1
    fi
    "$prover" check "$file" proof.json >output
    echo "$verdict: $file $*"
}

echo 'CHECK( init(main()), LTL(F end) )' >termination.prp
program 'n - 1' >ends.c
program 'n / 2 + 3' >hangs.c

"$prover" --version
expect TRUE ends.c --engine trees --backend apron --witness ends.yml
expect TRUE ends.c --engine trees --backend ppl
expect 'FALSE(termination)' hangs.c --witness hangs.yml --witness hangs.graphml
grep -q invariant_set ends.yml
grep -q violation_sequence hangs.yml
grep -q cyclehead hangs.graphml
echo "smoke test passed"
