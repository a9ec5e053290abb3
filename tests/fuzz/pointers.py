"""Judge the prover's claims on functions with pointer parameters by the inputs that hang."""

import itertools
import re
import subprocess

from tests.fuzz.callers import GLOBAL, Caller, path_of

UNEXPLORED = "no claim to explore"


def is_assumed_away(hang, function, assumptions):
    """Whether the input has an alias that matters, and that one of the `assumptions` excludes."""
    paths = hang.paths()
    for sentence in assumptions:
        named = re.findall("`(.*?)`", sentence)
        if "leads to a global variable only if the file takes its address" in sentence:
            if GLOBAL in paths and "&g" not in function.text:
                return True
        elif "stores through" in sentence:
            stores = set(map(path_of, re.findall("`(.*?)`", sentence.split(" leave ")[0])))
            for names in (paths.get(number, ()) for number in hang.written):
                for one, other in itertools.permutations(names, 2):
                    if one in stores and _is_listed(other, sentence.split(" leave ")[1]):
                        return True
        elif sentence.startswith("Code without a body") and named:
            by_callback = (paths.get(number, ()) for number, by in hang.written.items() if by > 1)
            if any(_is_listed(name, sentence) for names in by_callback for name in names):
                return True
    return False


def _is_listed(path, text):
    objects = re.findall(r"`\*(.*?)`", text)
    return "other objects" in text or path in map(path_of, objects)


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
        kept = [hang for hang in hangs if not is_assumed_away(hang, function, result.assumptions)]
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
