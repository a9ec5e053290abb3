"""Judge the prover's claims on functions with pointer parameters by the inputs that hang."""

import itertools
import math
import re
import subprocess

from tests.fuzz.callers import GLOBAL, Caller, path_of

UNEXPLORED = "no claim to explore"


def excludes(sentence, hang, function):
    """Whether the input has an alias that matters, and that the assumption `sentence` rules out."""
    paths = hang.paths()
    aliases = [
        (number, one, other)
        for number in hang.written
        for one, other in itertools.permutations(paths.get(number, ()), 2)
    ]
    if "leads to a global variable only if the file makes a pointer" in sentence:
        return GLOBAL in paths and "&g" not in function.text
    if "stores through" in sentence:
        stores, loads = sentence.split(" leave ")
        loads = loads.replace("`*", "`")
        return any(_names(stores, one) and _names(loads, other) for _, one, other in aliases)
    stride = re.search(r"a multiple of (\d+) bytes apart", sentence)
    if stride or "do not overlap in part" in sentence:
        period = int(stride[1]) if stride else math.inf
        shifted = (n for n in hang.written if len({at % period for at in hang.offsets(n)}) > 1)
        return any(all(_names(sentence, name) for name in paths[number]) for number in shifted)
    if sentence.startswith("Code without a body"):
        by_callback = (paths.get(number, ()) for number, by in hang.written.items() if by > 1)
        hidden = sentence.replace("`*", "`")
        return any(_names(hidden, name) for names in by_callback for name in names)
    return False


def _names(text, path):
    return " other " in text or path in map(path_of, re.findall("`(.*?)`", text))


def judge(function, result, folder):
    """What is wrong with `result`, if anything, and how far the inputs were explored."""
    if result.verdict == "unknown" and not result.precondition:
        return "", UNEXPLORED
    lists = re.findall(r"from (.*?) by .*? is acyclic", result.precondition or "")
    starts = {path_of(name) for text in lists for name in re.findall("`(.*?)`", text)}
    try:
        caller = Caller(function, None if lists else result.precondition, folder)
    except subprocess.CalledProcessError as error:
        return f"gcc refuses the precondition {result.precondition}: {error.stderr}", UNEXPLORED

    def search(**how):
        hangs, is_complete = caller.search(**how)
        kept = [h for h in hangs if not any(excludes(a, h, function) for a in result.assumptions)]
        return kept, "explored in full" if is_complete else "explored in part"

    if result.verdict == "true":
        hangs, extent = search()
        return f"wrong TRUE: {hangs[0].text}" if hangs else "", extent
    if result.precondition:
        hangs, extent = search(conditional=True)
        if hangs := [hang for hang in hangs if not hang.has_ring(starts)]:
            return f"wrong precondition {result.precondition}: {hangs[0].text}", extent
    if result.verdict == "unknown":
        return "", extent
    if any(search(sampling=sampling, first_only=True)[0] for sampling in (False, True)):
        return "", "seen to hang"
    return "wrong FALSE: no input was found that hangs", "not seen to hang"
