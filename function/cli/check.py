"""`function-prover check FILE CERTIFICATE.json`."""

from __future__ import annotations

import time

from function.cli.arguments import Parser, add_limit_options
from function.driver.subject import from_path
from function.options import parse_options
from function.portfolio.supervisor import LimitError, supervise


def main(argv: list[str]) -> int:
    started = time.monotonic()
    parser = Parser(prog="function-prover check", description="Check a certificate afresh.")
    parser.add_argument("file", metavar="FILE", help="the program or task that was analysed")
    parser.add_argument("certificate", metavar="CERTIFICATE.json")
    add_limit_options(parser)
    given = vars(parser.parse_args(argv))
    path, certificate = given.pop("file"), given.pop("certificate")
    limits = parse_options(given).limits
    target = from_path(path, None)
    deadline = started + limits.timeout

    def job() -> tuple[bool, str]:
        from function.driver.check import verify

        return verify(target, certificate, deadline)

    try:
        valid, text = supervise(job, deadline, limits.memory)
    except LimitError as limit:
        valid, text = False, f"the check was not completed: {limit}"
    print(text, "VALID" if valid else "INVALID", sep="\n")
    return 0 if valid else 1
