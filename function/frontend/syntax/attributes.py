"""Hand each attribute, which `gnu.clean` took out of the tokens, to what it belongs to.

A construct claims the attributes that lie among its tokens, inner constructs first.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import Any

from pycparser import c_ast
from pycparser.c_lexer import Token

from function.frontend.syntax.expressions import ExpressionParser
from function.frontend.syntax.gnu import Attribute, Cleaned
from function.frontend.syntax.origins import unsupported_error

_PROMISES = ("const", "nonnull", "noreturn", "pure")  # to ignore one loses precision only


def innermost(declarator: Any) -> Any:
    """The `TypeDecl` that holds a declarator's name; None for a bare struct, union or enum."""
    while declarator is not None and not isinstance(declarator, c_ast.TypeDecl):
        declarator = getattr(declarator, "type", None)
    return declarator


class AttributeParser(ExpressionParser):
    def __init__(self, cleaned: Cleaned) -> None:
        super().__init__(cleaned.tokens)
        self.unclaimed = cleaned.attributes
        self.places = list(cleaned.attributes)
        self.packing = cleaned.packing

    def require_all_claimed(self) -> None:
        for attributes in self.unclaimed.values():
            for name, _, opening in attributes:
                if name not in _PROMISES:
                    raise unsupported_error(f"the attribute {name} in this place", opening)

    def _claim(self, first: int, last: int) -> list[c_ast.Node]:
        """The attributes before the tokens `first` to `last`."""
        if not self.unclaimed:
            return []
        places = self.places[bisect_left(self.places, first) : bisect_right(self.places, last)]
        return [self._node(found) for place in places for found in self.unclaimed.pop(place, ())]

    def _node(self, attribute: Attribute) -> c_ast.Node:
        """Parse the arguments here, where the names in them are in scope."""
        arguments = []
        if attribute.arguments:
            outer = self.tokens, self.index, self.unclaimed
            self.tokens = attribute.arguments + self.tokens[-2:]
            self.index, self.unclaimed = 0, {}
            arguments = self._parse_argument_expression_list().exprs
            self.tokens, self.index, self.unclaimed = outer
        if attribute.name == "mode" and arguments and isinstance(arguments[0], c_ast.ID):
            arguments[0].name = arguments[0].name.strip("_")
        return c_ast.Attribute(attribute.name, None, tuple(arguments))

    def _parse_attribute_specifier_sequence(self) -> list[c_ast.AttributeSpecifier]:
        return []

    def _parse_specifiers(self, *, allow_storage_and_function: bool) -> Any:
        start = self.index
        self.descend()
        result = super()._parse_specifiers(allow_storage_and_function=allow_storage_and_function)
        self.depth -= 1
        specifiers: Any = result[0]
        if specifiers is not None:
            specifiers["type_attributes"] = self._claim(start, self.index)
        return result

    def _parse_declarator_kind(self, kind: str, allow_paren: bool) -> c_ast.Node:
        start = self.index
        self.descend()
        declarator = super()._parse_declarator_kind(kind, allow_paren)
        self.depth -= 1
        label = self._assembler_label(innermost(declarator).declname)
        self._add(declarator, label + self._claim(start, self.index))
        return declarator

    def _assembler_label(self, name: str) -> list[c_ast.Node]:
        if not self._accept("ASM"):
            return []
        self._expect("LPAREN")
        label = self._parse_unified_string_literal()
        self._expect("RPAREN")
        return [] if label.value == f'"{name}"' else [c_ast.Attribute("asm", None, (label,))]

    def _parse_struct_declarator(self) -> Any:
        """An attribute may follow the width of a bit-field."""
        member = super()._parse_struct_declarator()
        self._add(member["decl"], self._claim(self.index, self.index))
        return member

    def _add(self, declarator: c_ast.Node | None, attributes: list[c_ast.Node]) -> None:
        if attributes:
            named = innermost(declarator)
            named.attributes = [*(named.attributes or ()), *attributes]

    def _attach_type_attributes(self, decl: Any, spec: Any) -> Any:
        """Gather on the declaration those of its specifiers and of its declarator."""
        named = innermost(decl.type)
        own = named.attributes if named is not None else None
        if own or spec["type_attributes"]:
            decl.attributes = [*spec["type_attributes"], *(own or ())]
        if own:
            named.attributes = None
        return decl

    def _parse_parameter_declaration(self) -> c_ast.Node:
        return self._parse_parameter_declaration_body()

    def _parse_struct_or_union_specifier(self) -> c_ast.Node:
        start = self.index
        node: Any = super()._parse_struct_or_union_specifier()
        if node.decls is not None:
            node.attributes = self._of_definition(start) + self._packed(self.tokens[start], start)
        return node

    def _parse_enum_specifier(self) -> c_ast.Node:
        start = self.index
        node: Any = super()._parse_enum_specifier()
        if node.values is not None:
            node.attributes = self._of_definition(start)
        return node

    def _of_definition(self, keyword: int) -> list[c_ast.Node]:
        """A type's own attributes follow its keyword or its closing brace."""
        return self._claim(keyword + 1, keyword + 1) + self._claim(self.index, self.index)

    def _packed(self, keyword: Token, start: int) -> list[c_ast.Node]:
        size = None
        for place, setting in self.packing.items():
            if start < place < self.index:
                raise unsupported_error("#pragma pack inside a definition", keyword)
            if place <= start:
                size = setting
        if size is None:
            return []
        constant = c_ast.Constant("int", str(size), self._tok_coord(keyword))
        return [c_ast.Attribute("pack", None, (constant,))]
