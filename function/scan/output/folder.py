"""The folder of `--out`: the results, with the drivers and certificates that they name."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re

from function.errors import InputError
from function.files import require_writable, write_text
from function.report.harnesses import command
from function.scan.findings import Finding, Report
from function.scan.output.results import Fields, read_results

RESULTS_FILE = "results.json"
_DRIVERS, _CERTIFICATES = "drivers", "certificates"
_OWN_NAME = r"[\w.-]+-\d+-[0-9a-f]{12}\.(c|json)"


def prepare(folder: str) -> None:
    """Refuse a folder that cannot take the results, before any work is spent on them."""
    for path in (folder, *(os.path.join(folder, name) for name in (_DRIVERS, _CERTIFICATES))):
        try:
            os.makedirs(path, exist_ok=True)
        except FileExistsError:
            raise InputError("is a file, not a folder", path) from None
        except OSError as error:
            raise InputError(f"cannot be made: {str(error.strerror).lower()}", path) from None
        if os.path.exists(results := os.path.join(folder, RESULTS_FILE)):
            read_results(results)  # someone else's file is not ours to replace
    require_writable(results)


def save_evidence(folder: str, report: Report) -> dict[str, Fields]:
    """Write the drivers and certificates. Returns each entry's, as paths from `folder`.

    A name has a hash of the content, so the earlier results stay valid until they are replaced.
    """
    written: dict[str, str] = {}

    def save(finding: Finding, below: str, suffix: str, content: str) -> str:
        if content not in written:
            written[content] = f"{below}/{_name(finding, content)}{suffix}"
            path = os.path.join(folder, written[content])
            write_text(path, command.named(content, path) if below == _DRIVERS else content)
        return written[content]

    saved = {}
    for finding in (*report.loops, *report.functions):
        entry = finding.entry
        saved[finding.fingerprint] = {
            "driver": entry.hang and save(finding, _DRIVERS, ".c", entry.hang.driver),
            "certificates": [
                {"file": file, "certificate": save(finding, _CERTIFICATES, ".json", certificate)}
                for file, certificate in entry.certificates
            ],
        }
    return saved


def commit(folder: str, results: str, saved: dict[str, Fields]) -> None:
    """Replace the results in one step, and then remove what only earlier ones named."""
    write_text(os.path.join(folder, RESULTS_FILE), results)
    named = {fields["driver"] for fields in saved.values()}
    named |= {each["certificate"] for fields in saved.values() for each in fields["certificates"]}
    for below in (_DRIVERS, _CERTIFICATES):
        with contextlib.suppress(OSError):
            for name in os.listdir(os.path.join(folder, below)):
                if re.fullmatch(_OWN_NAME, name) and f"{below}/{name}" not in named:
                    os.unlink(os.path.join(folder, below, name))


def _name(finding: Finding, content: str) -> str:
    entry = finding.entry
    stem = re.sub(r"[^A-Za-z0-9_.]", "_", os.path.basename(entry.file))[:80]
    digest = hashlib.sha256(content.encode("utf-8", "backslashreplace")).hexdigest()[:12]
    return f"{stem}-{entry.line}-{digest}"
