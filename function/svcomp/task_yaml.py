"""A task definition in any YAML, with a line for each fault."""

from __future__ import annotations

import os

import yaml

from function.errors import InputError
from function.svcomp.sets import expand

FORMATS = ("2.0", "2.1")
DATA_MODELS = ("ILP32", "LP64")
MAX_NESTING = 50

# Only the node graph is built: it carries line numbers, and no tag in it is ever acted on.
_LOADER = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
_VERDICTS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

Fields = tuple[tuple[str, ...], str | None, list[tuple[str, bool | None]]]  # as in a `Task`


def read_fields(text: str, path: str) -> Fields:
    try:
        return _task(_compose(text), path)
    except _MalformedError as error:
        cause, line = error.args
        raise InputError(cause, path, line) from None


class _MalformedError(Exception):
    """A cause and a line."""


def _malformed(cause: str, node: yaml.Node) -> _MalformedError:
    return _MalformedError(cause, node.start_mark.line + 1)


def _compose(text: str) -> yaml.Node:
    try:
        _limit_nesting(text)
        root: yaml.Node | None = yaml.compose(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        cause = ": ".join(part for part in (error.context, error.problem) if part)
        raise _MalformedError(f"is not valid YAML: {cause}", line) from None
    except (yaml.YAMLError, UnicodeError):
        raise _MalformedError("is not valid YAML: it holds a forbidden character", None) from None
    if root is None:
        raise _MalformedError("is empty", None)
    return root


def _limit_nesting(text: str) -> None:
    """libyaml composes by recursion, and would overflow the C stack."""
    depth = 0
    for event in yaml.parse(text, _LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_NESTING:
            raise _MalformedError(f"is nested more than {MAX_NESTING} levels deep", None)


def _task(root: yaml.Node, path: str) -> Fields:
    folder = os.path.dirname(path)
    fields = _fields(root, "a task definition", "format_version", "input_files")
    _choice(fields["format_version"], "format_version", FORMATS)
    options = _fields(fields["options"], "options") if "options" in fields else {}
    if "language" in options:
        _choice(options["language"], "language", ("C",))
    model = options.get("data_model")
    inputs = tuple(file for node in _items(fields["input_files"]) for file in _inputs(node, folder))
    if not inputs:
        raise _malformed("input_files names no file", fields["input_files"])
    listed = _items(fields["properties"]) if "properties" in fields else []
    return (
        inputs,
        _choice(model, "data_model", DATA_MODELS) if model else None,
        [_property(node, folder) for node in listed],
    )


def _inputs(node: yaml.Node, folder: str) -> list[str]:
    name = _text(node, "an input file")
    found = expand(name, folder)
    if not found:
        raise _malformed(f"the input file {name!r} does not exist", node)
    return found


def _property(node: yaml.Node, folder: str) -> tuple[str, bool | None]:
    fields = _fields(node, "a property", "property_file")
    file = os.path.join(folder, _text(fields["property_file"], "property_file"))
    if "expected_verdict" not in fields:
        return file, None
    verdict = _text(fields["expected_verdict"], "expected_verdict")
    if verdict.lower() not in _VERDICTS:
        cause = f"expected_verdict is {verdict!r}, not true or false"
        raise _malformed(cause, fields["expected_verdict"])
    return file, _VERDICTS[verdict.lower()]


def _fields(node: yaml.Node, what: str, *required: str) -> dict[str, yaml.Node]:
    """The entries of a mapping, without those whose value is null."""
    if not isinstance(node, yaml.MappingNode):
        raise _malformed(f"{what} must be a mapping of `key: value` lines", node)
    fields: dict[str, yaml.Node] = {}
    for key, value in node.value:
        name = _text(key, "a key")
        if name in fields:
            raise _malformed(f"{name!r} is given twice", key)
        if value.value not in ("", "~", "null", "Null", "NULL"):
            fields[name] = value
    for name in required:
        if name not in fields:
            raise _malformed(f"{what} needs {name}", node)
    return fields


def _items(node: yaml.Node) -> list[yaml.Node]:
    return list(node.value) if isinstance(node, yaml.SequenceNode) else [node]


def _text(node: yaml.Node, what: str) -> str:
    if not isinstance(node, yaml.ScalarNode) or not node.value or "\0" in node.value:
        raise _malformed(f"{what} must be a piece of text", node)
    return str(node.value)


def _choice(node: yaml.Node, what: str, allowed: tuple[str, ...]) -> str:
    value = _text(node, what)
    if value not in allowed:
        raise _malformed(f"{what} is {value!r}, not {' or '.join(allowed)}", node)
    return value
