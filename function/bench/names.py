"""What the file name of a task says. Only the scoring and the matching of results read it."""

from __future__ import annotations

import re

_EXTENSIONS = re.compile(r"(\.(c|i|yml|yaml))+$")
_PROPERTIES = (
    "termination|unreach-call|unreach-label|no-overflow|def-behavior"
    "|valid-(?:memsafety|deref|free|memtrack|memcleanup)"
)
_TAG = re.compile(rf"[_-](?:true|false|unknown)-(?:{_PROPERTIES})")
_LABEL = re.compile(r"[_-](true|false)-termination|_(true|false)$")


def stem(name: str) -> str:
    """The file name without folders and extensions."""
    return _EXTENSIONS.sub("", name.rpartition("/")[2])


def untagged(name: str) -> str:
    """The stem without the verdicts that sv-benchmarks once kept in its file names."""
    return _EXTENSIONS.sub("", _TAG.sub("", stem(name)))


def label(name: str) -> str | None:
    """The verdict in a name such as `a_true-termination.c` or `a_false.c`."""
    match = _LABEL.search(stem(name))
    return (match[1] or match[2]) if match else None
