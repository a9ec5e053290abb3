"""Expressions over the memory model, in the terms of the source: `end - at`, `n->next`, `*p`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from function.ir import build
from function.ir.expr import TRUE, App, Const, Expr, Op, Sort, Var, const, subterms, var, variables
from function.ir.interface import ROW
from function.ir.program import Aspect, Meaning, Symbol
from function.ir.rewrite import substitute
from function.report.expressions import TEMPORARY, c_text
from function.tuples import NamedTuple

_POINTER_PARTS = (Aspect.OBJECT, Aspect.OFFSET)


class _Word(NamedTuple):
    """What a new variable stands for."""

    text: str
    is_source: bool  # whether a reader of the program knows what it is
    meaning: Meaning | None = None  # of a part of a pointer or a size, as long as it is not placed


class SourceTerms:
    """Rewrites expressions over variables of its own, which `name` spells."""

    def __init__(self, symbols: Mapping[Var, Symbol], name: Callable[[Var], str]) -> None:
        self._symbols = symbols
        self._name = name
        self._words: dict[Var, _Word] = {}

    def name(self, variable: Var) -> str:
        return self._word(variable).text

    def is_source(self, variable: Var) -> bool:
        """Whether the program itself has this variable."""
        return self._meaning(variable) is None and self._word(variable).is_source

    def __call__(self, expr: Expr) -> Expr:
        """The same value."""
        if not any(self._meaning(variable) for variable in variables(expr)):
            return expr
        images: dict[Expr, Expr] = {}
        for node in subterms((expr,)):
            images[node] = self._rewritten(node, images)
        return self._placed(images[expr])

    def told(self, formula: Expr, sizes: bool = True) -> Expr:
        """What `formula` implies without its clauses about the model, and perhaps about `sizes`."""
        if isinstance(formula, App) and formula.op in (Op.AND, Op.OR):
            if formula.op is Op.OR:
                return build.or_(*[self.told(part, sizes=False) for part in formula.args])
            return build.and_(*[self.told(part, sizes) for part in formula.args])
        if not sizes and any(self._has(v, Aspect.SIZE) for v in variables(formula)):
            return TRUE
        return formula if all(self._word(v).is_source for v in variables(self(formula))) else TRUE

    def by_pointers(self, case: Expr) -> Expr:
        """A conjunction, with the numbers of objects replaced by the pointers that equal them."""
        numbers: dict[Expr, Expr] = {}
        for pointer, number in filter(None, map(_equation, (case, *case.args))):
            if self._has(pointer, Aspect.OBJECT) and isinstance(pointer, Var) and number.value > 0:
                numbers.setdefault(number, pointer)
        images: dict[Expr, Expr] = {}
        for node in subterms((case,)):
            if isinstance(node, App) and node.op is Op.SELECT and node.args[1] in numbers:
                meaning = self._meaning(node.args[0])
                if meaning and meaning.indices == (True, False):
                    images[node] = build.select(node.args[0], numbers[node.args[1]])
        case, links = substitute(case, images), {}
        for atom in subterms((case,)):
            found = _equation(atom)
            if found and found[0] in images.values() and found[1] in numbers:
                link, number = found
                is_link = self._has(link.args[0], Aspect.OBJECT)
                links[atom] = build.eq(link, numbers[number]) if is_link else atom
        return substitute(case, links)

    def _meaning(self, node: Expr) -> Meaning | None:
        if not isinstance(node, Var):
            return None
        if node in self._words:
            return self._words[node].meaning
        symbol = self._symbols.get(node)
        if symbol is None or symbol.meaning is None:
            return None
        subject = symbol.meaning.subject
        if symbol.text.startswith("\\old(") and subject:
            subject = f"\\old({subject})"
        if namesake := re.search(r"/\*.*\*/$", self._name(node)):
            subject += namesake[0] * bool(subject)
        return symbol.meaning._replace(subject=subject)

    def _has(self, node: Expr, aspect: Aspect) -> bool:
        return (meaning := self._meaning(node)) is not None and meaning.aspect is aspect

    def _word(self, variable: Var) -> _Word:
        if variable in self._words:
            return self._words[variable]
        meaning = self._meaning(variable)
        if meaning is None or meaning.aspect is Aspect.PRESENT:
            text = self._name(variable)
            return _Word(text, not text.startswith("<"))
        if meaning.aspect is Aspect.CELLS:
            return _Word(meaning.subject, TEMPORARY not in meaning.subject)
        return _Word(self._in_words(meaning), meaning.aspect is Aspect.SIZE, meaning)

    def _in_words(self, meaning: Meaning) -> str:
        subject = meaning.subject or self._pointer_into(meaning.home)
        is_named = subject and TEMPORARY not in subject
        pointer = f"`{subject}`" if is_named else "a pointer"
        return {
            Aspect.OBJECT: f"the number of the object at {pointer}",
            Aspect.OFFSET: f"the position of {pointer}",
            Aspect.SIZE: f"bytes in {pointer if meaning.subject else f'the object at {pointer}'}",
            Aspect.HYPOTHESIS: f"<{meaning.subject}>",
        }.get(meaning.aspect, "<a fact of the model>")

    def _pointer_into(self, home: str) -> str:
        meanings = (symbol.meaning for symbol in self._symbols.values() if symbol.meaning)
        pointers = (m.subject for m in meanings if m.aspect in _POINTER_PARTS and m.home == home)
        return next((text for text in pointers if home and TEMPORARY not in text), "")

    def _new(self, text: str, meaning: Meaning | None = None, tag: str = "") -> Var:
        """Terms are printed by age, so a `tag` makes variables that are as young as can be."""
        word = _Word(text, TEMPORARY not in text and "<a " not in text, None)
        if meaning is not None:
            word = _Word(self._in_words(meaning), meaning.aspect is Aspect.SIZE, meaning)
        is_vague = TEMPORARY in text or "<a " in text  # so it may say the same of two things
        variable = var(f"@@{word.text}{tag}{f'#{len(self._words)}' * is_vague}")
        self._words[variable] = word._replace(text=word.text.replace(TEMPORARY, "<a pointer>"))
        return variable

    def _rewritten(self, node: Expr, images: Mapping[Expr, Expr]) -> Expr:
        if not isinstance(node, App):
            return node
        parts = [images[argument] for argument in node.args]
        if node.op is Op.SELECT and (cell := self._cell(*parts)) is not None:
            return cell
        if node.op in (Op.ZERO, Op.NONNEG) and (test := self._pointer_test(node.op, *parts)):
            return test
        is_linear = node.op is Op.ADD or (node.op is Op.MUL and isinstance(node.args[0], Const))
        parts = parts if is_linear else list(map(self._placed, parts))
        return substitute(node, dict(zip(node.args, parts, strict=True)))

    def _cell(self, array: Expr, index: Expr) -> Expr | None:
        meaning = self._meaning(array)
        if meaning is None or "0x1p" in meaning.subject:
            return None
        terms, _ = build.linear_parts(index)
        owners = [t for t in terms if self._has(t, Aspect.OBJECT)]
        owner = self._meaning(owners[0]) if len(owners) == 1 else None
        if meaning.aspect is Aspect.SIZE:
            return owner and self._new("", meaning._replace(subject=owner.subject, home=""))
        text = meaning.subject
        if meaning.indices.by_object:
            if owner is None or terms[owners[0]] != (ROW if meaning.indices.by_element else 1):
                return self._new(f"<a cell of {text}>")
            index = build.sub(index, build.mul(const(terms[owners[0]]), owners[0]))
            is_member = not meaning.indices.by_element or not meaning.element
            text = f"{_postfix(owner.subject)}->{text}" if is_member else owner.subject
        if meaning.indices.by_element:
            text = self._element(text, index, meaning)
        is_part = meaning.aspect in _POINTER_PARTS
        return self._new(text, meaning._replace(subject=text) if is_part else None)

    def _element(self, array: str, index: Expr, cells: Meaning) -> str:
        for term, factor in build.linear_parts(index)[0].items():
            at = self._meaning(term) if self._has(term, Aspect.OFFSET) else None
            is_alike = at and cells.aspect is Aspect.CELLS and at.element == cells.element > 0
            if at and is_alike and factor * at.element == at.unit and not at.rest % at.element:
                first = build.weighted_sum((factor, term), constant=at.rest // at.element)
                array, index = at.subject, build.sub(index, first)
                if index is const(0):
                    return f"*{array}"
                break
        text = c_text(self._placed(index), self.name)
        return (
            array.replace("[]", f"[{text}]", 1) if "[]" in array else f"{_postfix(array)}[{text}]"
        )

    def _pointer_test(self, op: Op, value: Expr) -> Expr | None:
        terms, constant = build.linear_parts(value)
        aspects = (Aspect.OBJECT, Aspect.PRESENT) if len(terms) == 1 else (Aspect.OBJECT,)
        meanings = [m for m in map(self._meaning, terms) if m and m.aspect in aspects]
        if len(meanings) != len(terms):
            return None
        factors = sorted(terms.values())
        if len(terms) == 1:
            is_null = build.eq(self._new(meanings[0].subject), self._new("NULL"))
            if not constant and (op is Op.ZERO or factors == [-1]):
                return is_null
            return build.not_(is_null) if (op, factors, constant) == (Op.NONNEG, [1], -1) else None
        is_plain = all(not m.unit and m.rest == meanings[0].rest for m in meanings)
        if op is Op.ZERO and factors == [-1, 1] and not constant and is_plain:
            subjects = sorted((meaning.subject for meaning in meanings), key=len, reverse=True)
            return build.eq(*[self._new(text, tag=str(subjects)) for text in subjects])
        return None

    def _placed(self, expr: Expr) -> Expr:
        """A sum, in which offsets become distances between pointers or to the end of an object."""
        if expr.sort is not Sort.INT:
            return expr
        parts, constant = build.linear_parts(expr)
        terms = dict(parts)
        offsets = {t: m for t in terms if (m := self._meaning(t)) and m.aspect is Aspect.OFFSET}
        sizes = {t: m for t in terms if (m := self._meaning(t)) and m.aspect is Aspect.SIZE}
        new: list[tuple[int, Expr]] = []
        for size, whole in sizes.items():
            for term, at in offsets.items():
                is_inside = whole.home == at.home if whole.home else whole.subject == at.subject
                if is_inside and size in terms and terms.get(term) == -at.unit * terms[size]:
                    factor = terms.pop(size)
                    del terms[term]
                    constant += factor * at.rest
                    new.append((factor, self._new(f"bytes left in `{at.subject}`")))
        offsets = {term: at for term, at in offsets.items() if term in terms}
        if offsets and all(at.unit and at.element for at in offsets.values()):
            constant += self._distances(offsets, terms, new)
        return build.weighted_sum(*new, *[(k, t) for t, k in terms.items()], constant=constant)

    def _distances(
        self, offsets: Mapping[Expr, Meaning], terms: dict[Expr, int], new: list[tuple[int, Expr]]
    ) -> int:
        """Move `offsets` from `terms` to `new` as pointers, and return what the constant gains."""
        first = next(iter(offsets.values()))
        size = first.element
        if any(
            at.element != size or terms[term] * size % at.unit or at.rest % size
            for term, at in offsets.items()
        ):
            return 0
        factors = {term: terms[term] * size // at.unit for term, at in offsets.items()}
        if total := sum(factors.values()):
            if not first.base or any(at.base != first.base for at in offsets.values()):
                return 0
            new.append((-total, self._new(first.base)))
        for term, at in offsets.items():
            del terms[term]
            new.append((factors[term], self._new(at.subject)))
        return -sum(factors[term] * at.rest // size for term, at in offsets.items())

    def rank(self, expr: Expr) -> Expr:
        """The numbers of a list's nodes fall or rise along it, so they bound its length."""
        value = rewritten = self(expr)
        if isinstance(value, App) and value.op is Op.ITE and isinstance(value.args[1], Const):
            value = value.args[2]  # NULL has the least rank
        terms, _ = build.linear_parts(value)
        nodes = [m for t in terms if (m := self._meaning(t)) and m.aspect is Aspect.OBJECT]
        rest = [t for t in terms if not self._has(t, Aspect.BOOKKEEPING)]
        if len(nodes) == len(rest) == 1 and nodes[0].is_node and TEMPORARY not in nodes[0].subject:
            return self._new(f"nodes left from `{nodes[0].subject}`")
        return rewritten


def _equation(atom: Expr) -> tuple[Expr, Const] | None:
    if isinstance(atom, App) and atom.op is Op.ZERO:
        terms, constant = build.linear_parts(atom.args[0])
        for term, factor in terms.items() if len(terms) == 1 else ():
            if abs(factor) == 1 and isinstance(number := const(-constant * factor), Const):
                return term, number
    return None


def _postfix(text: str) -> str:
    return f"({text})" if text.startswith("*") else text
