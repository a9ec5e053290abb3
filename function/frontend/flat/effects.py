"""What a pointer may lead to, what an access may touch, and what a call may write.

Members are told apart by their keys (`cfg.members`). A *root* is where a pointer comes from: a
variable, a parameter, or the member that held it. Accesses with a common root may overlap unless
both select members of the same struct.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import lru_cache

from function.frontend.cfg.members import NO_KEYS, Keys, plain_key
from function.frontend.types import Scalar
from function.tuples import NamedTuple

LOCAL, GLOBAL, PARAMETER, RECEIVED, HELD = "local ", "global ", "parameter ", "received ", "held "
LOADED = "<loaded>"  # as a root or a key: it may be any pointer that has escaped
UNKNOWN_CODE = "<unknown code>"  # as a key: all that such code was given
INPUT = "<input>"  # as a key: the position of a stream
EVERYTHING = "<everything>"  # as a key: all but the locals that only plain pointers can reach
UNWINDS = "<unwinds>"  # as a key: any writes, but only where the call does not return
_ADDRESSED = "&"  # starts a key such as `&.n *4`: the member `n`, which `*4` meets if it is exposed

View = tuple[str, str | None]  # a root, and the struct that it is used as, if any


def addressed_key(name: str, kind: Scalar) -> str:
    """Of a global or a member that plain pointers may turn out to lead to."""
    return f"{_ADDRESSED}{name} {plain_key(kind)}"


@lru_cache(maxsize=4096)
def _as_plain(keys: Keys) -> Keys:
    return frozenset(key.partition(" ")[2] for key in keys if key.startswith(_ADDRESSED))


class Access(NamedTuple):
    keys: Keys = NO_KEYS
    views: frozenset[View] = frozenset()
    homes: frozenset[str] = frozenset()  # its roots, if they are all local or received; else none

    def join(self, other: Access) -> Access:
        homes = self.homes and other.homes and self.homes | other.homes
        return Access(self.keys | other.keys, self.views | other.views, homes)

    def given(self, exposed: Container[str]) -> Access:
        """Without the addressed keys of the names that are not `exposed`."""
        keys = (k for k in self.keys if k[0] != _ADDRESSED or k[1:].partition(" ")[0] in exposed)
        return self._replace(keys=frozenset(keys))

    def overlaps(self, other: Access) -> bool:
        if self._is_apart(other) or other._is_apart(self):
            return False
        if not self.keys.isdisjoint(other.keys):
            return True
        if _as_plain(self.keys) & other.keys or _as_plain(other.keys) & self.keys:
            return True
        is_local = other.views and all(root.startswith(LOCAL) for root, _ in other.views)
        if EVERYTHING in self.keys and (other.keys or not is_local):
            return True
        return any(
            root == same and (record is None or record != another)
            for same, another in other.views
            for root, record in self.views
        )

    def _is_apart(self, other: Access) -> bool:
        """An object that a call makes is none of its others, and none that it has received."""
        is_local = all(root.startswith(LOCAL) for root in self.homes)
        return bool(self.homes and other.homes) and is_local and self.homes.isdisjoint(other.homes)


class Target(NamedTuple):
    """The first three are as in a `Part`."""

    keys: Keys = NO_KEYS
    overlaid: Keys = NO_KEYS
    reach: Keys = NO_KEYS
    roots: frozenset[str] = frozenset()

    def join(self, other: Target) -> Target:
        return Target(*map(frozenset.union, self, other))

    def used_as(self, record: str | None) -> Access:
        """An access that selects a member of `record`, but for that member's keys; or any."""
        views = frozenset((root, record) for root in self.roots if root != LOADED)
        if record is not None:
            return Access(self.overlaid, views)
        return Access(self.keys | self.overlaid | (self.roots & {LOADED}), views)


class Effect(NamedTuple):
    """A mod summary (Banning 1979), with the pointers that get out of sight."""

    writes: Access = Access()
    escaped: Target = Target()  # stored in memory or returned, without the type of a struct
    given: Target = Target()  # to unknown code

    def join(self, other: Effect) -> Effect:
        writes, escaped = self.writes.join(other.writes), self.escaped.join(other.escaped)
        return Effect(writes, escaped, self.given.join(other.given))

    @staticmethod
    def of_all(effects: Sequence[Effect]) -> Effect:
        writes, escaped, given = zip(Effect(), *effects, strict=True)
        keys, views, _ = zip(*writes, strict=True)
        return Effect(
            Access(frozenset.union(*keys), frozenset.union(*views)), *map(joined, (escaped, given))
        )

    def of_call(self, arguments: Sequence[Target]) -> Effect:
        """This effect of a function, at a call with these arguments."""
        passed = {f"{PARAMETER}{index}": target for index, target in enumerate(arguments)}

        def mapped(target: Target) -> Target:
            found = target._replace(roots=frozenset(filter(_is_not_parameter, target.roots)))
            for root in target.roots & passed.keys():
                found = found.join(passed[root])
            return found

        own = frozenset(view for view in self.writes.views if _is_not_parameter(view[0]))
        writes = Access(self.writes.keys, own)
        for root, record in self.writes.views - own:
            writes = writes.join(passed.get(root, Target()).used_as(record))
        return Effect(writes, mapped(self.escaped), mapped(self.given))

    def for_callers(self) -> Effect:
        """Without its locals. A struct that memory leads to is known by its members' keys alone."""

        def lasting(target: Target) -> Target:
            roots = frozenset(root for root in target.roots if not root.startswith(LOCAL))
            return target._replace(roots=roots)

        views = frozenset(
            (root, record)
            for root, record in self.writes.views
            if not root.startswith(LOCAL) and not (record and root.startswith(HELD))
        )
        return Effect(Access(self.writes.keys, views), lasting(self.escaped), lasting(self.given))


def _is_not_parameter(root: str) -> bool:
    return not root.startswith(PARAMETER)


def joined(targets: Sequence[Target]) -> Target:
    return Target(*map(NO_KEYS.union, *targets)) if targets else Target()


class Call(NamedTuple):
    callee: str  # a name, or a shape if it is called through a pointer
    arguments: tuple[Target, ...] = ()
    writable: Target = Target()  # what they lead to, but for the objects that are passed as `const`


def of_unknown_code(call: Call) -> Effect:
    given = call.writable
    return Effect(Access(frozenset([UNKNOWN_CODE])), given, given)


def of_any_code(call: Call) -> Effect:
    return ANY_EFFECT.join(of_unknown_code(call._replace(writable=joined(call.arguments))))


ANY_EFFECT = Effect(Access(frozenset([EVERYTHING, INPUT])))
NO_RETURN = Effect(Access(frozenset([UNWINDS])))
