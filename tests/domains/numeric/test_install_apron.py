"""The installer, against a Debian mirror made in a folder."""

import hashlib
import shutil
import subprocess

import psutil
import pytest

from function.domains.numeric import install_apron
from tests.domains.numeric.backends import require

pytestmark = pytest.mark.skipif(not shutil.which("apt-get"), reason="needs apt")


def make_mirror(root, monkeypatch, read):
    """Packages whose libraries hold `read(name)`. Returns their digests."""
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    index = root / "dists/bullseye/main" / f"binary-{architecture}"
    index.mkdir(parents=True)
    digests, entries = {}, []
    mpfr, *apron = install_apron._FILES
    for package, files in (("libapron", apron), ("libmpfr6", [mpfr])):
        tree, archive = root / package, root / f"{package}.deb"
        (tree / "usr/lib").mkdir(parents=True)
        for name in files:
            (tree / "usr/lib" / name).write_bytes(read(name))
        fields = f"Package: {package}\nVersion: 1\nArchitecture: {architecture}\n"
        (tree / "DEBIAN").mkdir()
        (tree / "DEBIAN").chmod(0o755)
        (tree / "DEBIAN/control").write_text(fields + "Maintainer: test\nDescription: test\n")
        subprocess.run(["dpkg-deb", "-Znone", "-b", tree, archive], check=True, capture_output=True)
        digests[package] = hashlib.sha256(archive.read_bytes()).hexdigest()
        size = archive.stat().st_size
        entries.append(
            f"{fields}Filename: {archive.name}\nSize: {size}\nSHA256: {digests[package]}\n"
        )
    (index / "Packages").write_text("\n".join(entries))
    monkeypatch.setenv(install_apron.MIRROR_VARIABLE, f"copy:{root}")
    return {architecture: digests}


def failure(folder, capsys):
    assert install_apron.main([str(folder)]) == 1
    assert not folder.exists()
    (line,) = capsys.readouterr().err.splitlines()
    assert "PPL" in line
    return line


def working_mirror(root, monkeypatch):
    require("apron")
    loaded = [mapping.path for mapping in psutil.Process().memory_maps()]

    def read(name):
        with open(next(p for p in loaded if f"/{name.split('.')[0]}.so" in p), "rb") as file:
            return file.read()

    monkeypatch.setattr(install_apron, "_SHA256", make_mirror(root, monkeypatch, read))


def test_working_libraries_are_installed(tmp_path, monkeypatch):
    working_mirror(tmp_path, monkeypatch)
    assert install_apron.main([str(tmp_path / "out")]) == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == set(install_apron._FILES)


@pytest.mark.parametrize(("system", "codename"), [("debian", "bookworm"), ("ubuntu", "noble")])
def test_the_archive_serves_where_the_own_mirror_does_not(tmp_path, monkeypatch, system, codename):
    archive, own = tmp_path / "archive", f"copy:{tmp_path}/own/"
    working_mirror(archive, monkeypatch)
    release = archive / "dists/bullseye"
    (index,) = release.rglob("Packages")
    listed = hashlib.sha256(index.read_bytes()).hexdigest(), index.stat().st_size
    (release / "Release").write_text(
        "Codename: bullseye\nDate: Sat, 31 Aug 2024 10:00:00 UTC\n"
        "Valid-Until: Sat, 07 Sep 2024 10:00:00 UTC\n"
        f"SHA256:\n {listed[0]} {listed[1]} {index.relative_to(release)}\n"
    )
    (tmp_path / "sources.list").write_text(f"deb {own} {codename} main\n")
    (tmp_path / "apt.conf").write_text(
        f'Dir::Etc::sourcelist "{tmp_path}/sources.list";\nDir::Etc::sourceparts "-";\n'
    )
    monkeypatch.setenv("APT_CONFIG", str(tmp_path / "apt.conf"))
    monkeypatch.delenv(install_apron.MIRROR_VARIABLE)
    monkeypatch.setattr(install_apron, "_ARCHIVE", f"copy:{archive}")
    described = {"ID": system, "VERSION_CODENAME": codename}
    monkeypatch.setattr(install_apron.platform, "freedesktop_os_release", lambda: described)
    assert install_apron._mirrors() == [own] * (system == "debian") + [f"copy:{archive}"]
    assert install_apron.main([str(tmp_path / "out")]) == 0


def test_a_package_with_another_digest_is_refused(tmp_path, monkeypatch, capsys):
    make_mirror(tmp_path, monkeypatch, str.encode)
    assert "SHA-256" in failure(tmp_path / "out", capsys)


def test_libraries_that_do_not_load_are_not_installed(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(install_apron, "_SHA256", make_mirror(tmp_path, monkeypatch, str.encode))
    assert "does not load" in failure(tmp_path / "out", capsys)


def test_a_mirror_without_the_release_is_told(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(install_apron.MIRROR_VARIABLE, f"copy:{tmp_path}")
    assert install_apron.MIRROR_VARIABLE in failure(tmp_path / "out", capsys)
