"""Expressions of GNU C, without backtracking."""

from __future__ import annotations

import re

from pycparser import c_ast
from pycparser.c_lexer import Token
from pycparser.c_parser import _ASSIGNMENT_OPS, _BINARY_PRECEDENCE, _DECL_START, Coord

from function.frontend.syntax.cursor import Cursor
from function.frontend.syntax.nodes import CallCoord, ComplexPart, LabelAddress, Range, Unsupported
from function.frontend.syntax.origins import origin_in, unsupported_error
from function.ir.program import Position

_PREFIXES = frozenset(("AND", "TIMES", "PLUS", "MINUS", "NOT", "LNOT", "PLUSPLUS", "MINUSMINUS"))
_SUFFIXES = frozenset(("LBRACKET", "LPAREN", "PERIOD", "ARROW", "PLUSPLUS", "MINUSMINUS"))
_NO_EXPRESSION = frozenset(("SEMI", "RPAREN", "RBRACKET"))


def _require_known_characters(literal: str, token: Token) -> None:
    """A narrow literal holds bytes. A wide one holds characters, which depend on the code page."""
    is_wide = literal[0] in "LuU" and literal[1] != "8"
    if is_wide and re.search("[\udc80-\udcff]", literal):
        raise unsupported_error("a wide literal in a file that is not UTF-8", token)


class ExpressionParser(Cursor):
    def _starts_expression(self, tok: Token | None = None) -> bool:
        """Asked only where an expression is optional, before a closing token."""
        return (tok or self.tokens[self.index]).type not in _NO_EXPRESSION

    def _parse_assignment_expression(self) -> c_ast.Node:
        target = self._parse_conditional_expression()
        token = self.tokens[self.index]
        if token.type not in _ASSIGNMENT_OPS:
            return target
        self.index += 1
        self.descend()
        value = self._parse_assignment_expression()
        self.depth -= 1
        return c_ast.Assignment(token.value, target, value, target.coord)

    def _parse_conditional_expression(self) -> c_ast.Node:
        depth = self.depth
        self.descend()
        node = self._operators(self._parse_cast_expression(), 0)
        token = self.tokens[self.index]
        if token.type == "CONDOP":
            self.index += 1
            then = None if self._peek_type() == "COLON" else self._parse_expression()
            self._expect("COLON")
            otherwise = self._parse_conditional_expression()
            node = c_ast.TernaryOp(node, then, otherwise, self._tok_coord(token))
        self.depth = depth
        return node

    def _operators(self, left: c_ast.Node, weakest: int) -> c_ast.Node:
        """Precedence climbing. Each operator makes the tree one level deeper."""
        tokens = self.tokens
        while (precedence := _BINARY_PRECEDENCE.get(tokens[self.index].type, -1)) >= weakest:
            operator = tokens[self.index].value
            self.index += 1
            self.descend()
            depth = self.depth
            right = self._operators(self._parse_cast_expression(), precedence + 1)
            self.depth = depth
            left = c_ast.BinaryOp(operator, left, right, left.coord)
        return left

    def _parse_cast_expression(self) -> c_ast.Node:
        token = self._peek()
        kind, coord = token.type, Coord(token.filename, token.lineno, token.column)
        node: c_ast.Node
        if kind == "ID":
            self.index += 1
            node = c_ast.ID(token.value, coord)
        elif kind == "INT_CONST_DEC" and token.value.isdigit():
            self.index += 1
            node = c_ast.Constant("int", token.value, coord)
        elif kind in _PREFIXES:
            self.index += 1
            return c_ast.UnaryOp(token.value, self._operand(), coord)
        elif kind == "LPAREN" and (type_name := self._parenthesised_type()):
            if self._peek_type() != "LBRACE":
                return c_ast.Cast(type_name, self._operand(), coord)
            node = self._compound_literal(type_name, coord)
        elif kind in ("SIZEOF", "_ALIGNOF"):
            self.index += 1
            return c_ast.UnaryOp(token.value, self._measured(coord), coord)
        else:
            node = self._primary(token, coord)
        return self._suffixes(node) if self.tokens[self.index].type in _SUFFIXES else node

    def _operand(self) -> c_ast.Node:
        self.descend()
        return self._parse_cast_expression()

    def _parenthesised_type(self) -> c_ast.Node | None:
        if self._peek_type() != "LPAREN" or self._peek_type(2) not in _DECL_START:
            return None
        self.index += 1
        type_name = self._parse_type_name()
        self._expect("RPAREN")
        return type_name

    def _compound_literal(self, type_name: c_ast.Node, coord: Coord) -> c_ast.Node:
        return c_ast.CompoundLiteral(type_name, self._parse_initializer(), [], coord)

    def _measured(self, coord: Coord) -> c_ast.Node:
        """The operand of `sizeof` or `_Alignof`."""
        type_name = self._parenthesised_type()
        if type_name is None:
            return self._operand()
        if self._peek_type() == "LBRACE":
            return self._suffixes(self._compound_literal(type_name, coord))
        return type_name

    def _primary(self, token: Token, coord: Coord) -> c_ast.Node:
        if token.type == "EXOTIC_CONST":
            self.index += 1
            return Unsupported(f"the constant {token.value}", coord)
        if token.type == "COMPLEX_PART":
            self.index += 1
            return ComplexPart(self._operand(), coord)
        if token.type == "LAND":
            self.index += 1
            return LabelAddress(self._parse_identifier_or_typeid().name, coord)
        if token.type == "CHAR_CONST":
            _require_known_characters(token.value, token)
        return self._parse_primary_expression()

    def _parse_unified_string_literal(self) -> c_ast.Constant:
        """Adjacent literals as one. A digit that would lengthen an escape is itself escaped."""
        first = self._expect("STRING_LITERAL")
        prefix, _, body = first.value[:-1].partition('"')
        parts = [body]
        while token := self._accept("STRING_LITERAL"):
            other, _, body = token.value[:-1].partition('"')
            if prefix and other and other != prefix:
                self.refuse(f"literals with the prefixes {prefix} and {other} cannot be joined")
            prefix = prefix or other
            if re.match(r"[0-9a-fA-F]", body) and re.search(r"\\x?[0-9a-fA-F]+$", parts[-1]):
                body = f"\\{ord(body[0]):03o}{body[1:]}"
            parts += [body] if body else []
        value = f'{prefix}"{"".join(parts)}"'
        _require_known_characters(value, first)
        return c_ast.Constant("string", value, self._tok_coord(first))

    def _suffixes(self, node: c_ast.Node) -> c_ast.Node:
        while (token := self.tokens[self.index]).type in _SUFFIXES:
            self.index += 1
            self.descend()
            if token.type == "LPAREN":
                node = self._call(node)
            elif token.type == "LBRACKET":
                node = c_ast.ArrayRef(node, self._parse_expression(), node.coord)
                self._expect("RBRACKET")
            elif token.type in ("PERIOD", "ARROW"):
                field = self._parse_identifier_or_typeid()
                node = c_ast.StructRef(node, token.value, field, node.coord)
            else:
                node = c_ast.UnaryOp("p" + token.value, node, node.coord)
        return node

    def _call(self, callee: c_ast.Node) -> c_ast.Node:
        takes_types = isinstance(callee, c_ast.ID) and callee.name.startswith("__builtin_")
        arguments: list[c_ast.Node] = []
        while self._accept("COMMA") if arguments else self._peek_type() != "RPAREN":
            is_type = takes_types and self._starts_declaration()
            read = self._parse_type_name if is_type else self._parse_assignment_expression
            arguments.append(read())
        close = self._expect("RPAREN")
        coord = CallCoord(callee.coord.file, callee.coord.line, callee.coord.column)
        coord.close = Position(close.lineno, close.column, origin_in(close.filename))
        listed = c_ast.ExprList(arguments, arguments[0].coord) if arguments else None
        return c_ast.FuncCall(callee, listed, coord)

    def constant_or_range(self) -> c_ast.Node:
        low = self._parse_conditional_expression()
        if self._accept("ELLIPSIS"):
            return Range(low, self._parse_conditional_expression(), low.coord)
        return low

    def _parse_initializer(self) -> c_ast.Node:
        self.descend()
        node = super()._parse_initializer()
        self.depth -= 1
        return node

    def _parse_initializer_item(self) -> c_ast.Node:
        """Also the old GNU form `field: value`."""
        if self._peek_type() in ("ID", "TYPEID") and self._peek_type(2) == "COLON":
            field = self._parse_identifier_or_typeid()
            self.index += 1
            return c_ast.NamedInitializer([field], self._parse_initializer(), field.coord)
        return super()._parse_initializer_item()

    def _parse_designation(self) -> list[c_ast.Node]:
        """Old GNU C has no `=` after an index."""
        designators: list[c_ast.Node] = self._parse_designator_list()
        if self._peek_type() == "EQUALS" or self.tokens[self.index - 1].type != "RBRACKET":
            self._expect("EQUALS")
        return designators

    def _parse_designator(self) -> c_ast.Node:
        if opening := self._accept("LBRACKET"):
            designator = c_ast.ArrayDesignator(self.constant_or_range(), self._tok_coord(opening))
            self._expect("RBRACKET")
            return designator
        return super()._parse_designator()
