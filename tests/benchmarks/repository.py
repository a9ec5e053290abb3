"""A git repository that stands in for a public one."""

import subprocess


def commit(repository, files, tag):
    for name, text in files.items():
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        (repository / name).write_text(text)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for step in (["init"], ["add", "."], [*identity, "commit", "-m", tag], ["tag", tag]):
        subprocess.run(["git", *step], cwd=repository, check=True, capture_output=True)
