"""`python -m function` is the `function-prover` command."""

from function.cli.main import run

if __name__ == "__main__":
    run()
