"""`function-prover check FILE CERTIFICATE.json`."""

from __future__ import annotations

import time

from function import files
from function.cli.arguments import Parser, add_limit_options
from function.driver.subject import from_path, require_distinct
from function.options import parse_options
from function.portfolio.supervisor import LimitError, supervise


def main(argv: list[str]) -> int:
    started = time.monotonic()
    parser = Parser(prog="function-prover check", description="Check a certificate afresh.")
    parser.add_argument("file", metavar="FILE", help="the program or task that was analysed")
    parser.add_argument("certificate", metavar="CERTIFICATE.json")
    parser.add_argument(
        "--update", metavar="OUT.json", help="write the proof that passed, in the current format"
    )
    add_limit_options(parser)
    given = vars(parser.parse_args(argv))
    path, certificate, update = map(given.pop, ("file", "certificate", "update"))
    limits = parse_options(given).limits
    target = from_path(path, None)
    if update is not None:
        files.require_writable(update)
        require_distinct(target, [update])
    deadline = started + limits.timeout

    def job() -> object:
        from function.driver.check import verify

        return tuple(verify(target, certificate, deadline, limits.memory))

    try:
        valid, text, migration, current = supervise(job, deadline, limits.memory)
    except LimitError as limit:
        print(f"the check was not completed: {limit}", "INVALID", sep="\n")
        return 1
    if valid and update is not None:
        files.write_text(update, current)
    if migration:
        hint = "" if update else "; --update saves the result"
        print(f"migrated: the certificate did not fit this translation, and {migration}{hint}")
    print(text, "VALID" if valid else "INVALID", sep="\n")
    return 0 if valid else 1
