"""Get APRON's libraries from Debian 11, the last release that packaged them.

Run as `python -m function.domains.numeric.install_apron [FOLDER]`. apt works on a private source
list, state and cache, so the system is not changed and no privilege is needed.
"""

from __future__ import annotations

import argparse
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from function.domains.numeric.apron_loader import FOLDER_VARIABLE, LIBRARIES, private_folder

MIRROR_VARIABLE = "FUNCTION_PROVER_DEBIAN_MIRROR"

_RELEASE = "bullseye"
_ARCHIVE = "http://archive.debian.org/debian"  # where Debian keeps the releases that it has retired
_SHA256 = {
    "amd64": {
        "libapron": "7dab9b99d07e0ca2b83a9b9f208d843b8b409d83a7aff72442166bfac1c996cf",
        "libmpfr6": "5d26306d12a45a8a03dca473490d56a765b58d61b53146c1c7784903cf59c45d",
    },
    "arm64": {
        "libapron": "3121c618e42b5da45e214a367cac9113f75b3fa6e996667d1e3516135195cb97",
        "libmpfr6": "bfcc2e0c8863730cb8a98bfebce01c123370e4efa3b0d52cb8cf817ef6a06d88",
    },
}
# libapron comes last: the loader takes it as the sign of a complete folder.
_FILES = ("libmpfr.so.6", *[f"lib{name}.so.0" for name in reversed(LIBRARIES)])
_SECONDS_PER_STEP = 300
_PROBE = """
from function.domains.numeric.backend import load_backend
from function.errors import InputError
try:
    load_backend("apron")
except InputError as error:
    raise SystemExit(str(error))
"""


class InstallError(Exception):
    """APRON cannot be had; the message says why."""


def install(folder: Path) -> None:
    """Put the libraries into `folder`, once they are known to load."""
    if not (shutil.which("apt-get") and shutil.which("dpkg")):
        raise InstallError("apt-get and dpkg are needed to fetch Debian's build")
    architecture = _run(["dpkg", "--print-architecture"]).strip()
    if architecture not in _SHA256:
        raise InstallError(f"no build is known for the architecture {architecture}")
    with tempfile.TemporaryDirectory(prefix="function-prover-") as scratch:
        unpacked, staged = Path(scratch, "unpacked"), Path(scratch, "staged")
        for package in _download(Path(scratch), _SHA256[architecture]):
            _run(["dpkg", "-x", str(package), str(unpacked)])
        staged.mkdir()
        for name in _FILES:
            shutil.copyfile(next(unpacked.rglob(name)), staged / name)
        for notice in unpacked.glob("usr/share/doc/*/copyright"):
            shutil.copyfile(notice, staged / f"{notice.parent.name}.copyright")
        _probe(staged)
        folder.mkdir(parents=True, exist_ok=True)
        for file in (*staged.glob("*.copyright"), *[staged / name for name in _FILES]):
            shutil.copyfile(file, folder / ".partial")
            os.replace(folder / ".partial", folder / file.name)


def _mirrors() -> list[str]:
    """The one that the user chose; or else this machine's own, and then Debian's archive."""
    if chosen := os.environ.get(MIRROR_VARIABLE):
        if len(chosen.split()) != 1:
            raise InstallError(f"{MIRROR_VARIABLE} must be one address")
        return [chosen]
    return list(dict.fromkeys([*_own_mirrors(), _ARCHIVE]))


def _own_mirrors() -> list[str]:
    """The sources from which this machine gets Debian. Those of Ubuntu do not have it."""
    system = platform.freedesktop_os_release()
    codename = system.get("VERSION_CODENAME") if system["ID"] == "debian" else None
    releases = {codename, "oldstable", "stable", "testing", "unstable", "sid"}
    fields = "$(RELEASE) $(COMPONENT) $(REPO_URI)"
    listing = _run(["apt-get", "indextargets", "--no-release-info", "--format", fields])
    sources = (line.split() for line in listing.splitlines())
    return [s[2] for s in sources if len(s) == 3 and s[0] in releases and s[1] == "main"]


def _download(scratch: Path, digests: dict[str, str]) -> list[Path]:
    reasons = []
    for number, mirror in enumerate(_mirrors()):
        try:
            return _download_from(mirror, scratch / f"apt{number}", digests)
        except InstallError as error:
            reasons.append(str(error))
    advice = f"set {MIRROR_VARIABLE} to a mirror that has {_RELEASE}"
    raise InstallError(f"{'; '.join(reasons)} ({advice})")


def _download_from(mirror: str, work: Path, digests: dict[str, str]) -> list[Path]:
    """The pinned digests vouch for the files, so the old release's signing key is not needed."""
    (work / "lists" / "partial").mkdir(parents=True)
    (work / "sources.list").write_text(f"deb [trusted=yes] {mirror} {_RELEASE} main\n")
    hooks = ("Pre-Invoke", "Post-Invoke", "Post-Invoke-Success")
    (work / "apt.conf").write_text("".join(f"#clear APT::Update::{hook};\n" for hook in hooks))
    settings = {
        "Dir::Etc::sourcelist": work / "sources.list",
        "Dir::Etc::sourceparts": "-",
        "Dir::State::lists": work / "lists",
        "Dir::State::status": os.devnull,
        "Dir::Cache": work,
        "Acquire::Languages": "none",
        "Acquire::Check-Valid-Until": "false",  # a retired release is not signed anew
        "APT::Default-Release": "",
    }
    apt = ["apt-get", "-qq", "-c", str(work / "apt.conf")]
    apt += [word for key, value in settings.items() for word in ("-o", f"{key}={value}")]
    _run([*apt, "update"])
    _run([*apt, "download", *digests], work)
    packages = [next(work.glob(f"{name}_*.deb")) for name in digests]
    for package, digest in zip(packages, digests.values(), strict=True):
        if hashlib.sha256(package.read_bytes()).hexdigest() != digest:
            raise InstallError(f"{package.name} does not have the expected SHA-256")
    return packages


def _probe(folder: Path | None = None) -> None:
    """Load APRON in a process of its own, where a broken library can do no harm."""
    chosen = {} if folder is None else {FOLDER_VARIABLE: str(folder)}
    _run([sys.executable, "-c", _PROBE], environment=chosen)


def _run(
    command: list[str], folder: Path | None = None, environment: dict[str, str] | None = None
) -> str:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env={**os.environ, "LC_ALL": "C", **(environment or {})},
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_SECONDS_PER_STEP,
        )
    except subprocess.TimeoutExpired:
        raise InstallError(f"{command[0]} did not finish in {_SECONDS_PER_STEP} s") from None
    if done.returncode:
        lines = done.stderr.strip().splitlines() or [f"{command[0]} ended with {done.returncode}"]
        errors = [line.removeprefix("E: ") for line in lines if line.startswith("E: ")]
        raise InstallError(errors[0] if errors else lines[-1])
    return done.stdout


def _is_present() -> bool:
    try:
        _probe()
    except InstallError:
        if os.environ.get(FOLDER_VARIABLE):  # a new copy elsewhere would not be used
            raise
        return False
    return True


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m function.domains.numeric.install_apron",
        description="Get APRON for function-prover, unless it already loads.",
    )
    parser.add_argument("folder", nargs="?", type=Path, help="put it here, even if it loads")
    folder = parser.parse_args(arguments).folder
    try:
        if folder is None and _is_present():
            print("APRON is installed.")
            return 0
        folder = folder or Path(private_folder())
        install(folder)
    except (InstallError, OSError) as error:
        print(f"APRON is not available: {error}. The PPL back end serves.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"APRON is installed in {folder}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
