"""Declarations and statements, where GNU C and old C go beyond pycparser."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from pycparser import c_ast
from pycparser.c_lexer import Token
from pycparser.c_parser import _DECL_START

from function.frontend.syntax.attributes import AttributeParser
from function.frontend.syntax.lexer import END
from function.frontend.syntax.nodes import Assembly, ComputedGoto, LocalLabels, Operand
from function.frontend.syntax.origins import unsupported_error

_NAMES = ("ID", "TYPEID")
_Item = TypeVar("_Item")


class Parser(AttributeParser):
    def translation_unit(self) -> c_ast.FileAST:
        declarations: list[c_ast.Node] = []
        while (token := self._peek()).type != END:
            if token.type == "ASM":
                raise unsupported_error("inline assembly", token)
            if not self._accept("SEMI"):
                self._nested: list[Token] = []  # where the bodies of nested functions begin
                found = self._parse_declaration()
                declarations += (self._lifted(found[0]) if self._nested else []) + found
        self.require_all_claimed()
        return c_ast.FileAST(declarations)

    def _lifted(self, parent: c_ast.Node) -> list[c_ast.Node]:
        from function.frontend.syntax.nested import lifted

        functions = lifted(parent, self.tokens) if isinstance(parent, c_ast.FuncDef) else None
        if functions is None or len(functions) < len(self._nested):
            raise unsupported_error("a nested function", self._nested[0])
        return functions

    def whole_expression(self) -> c_ast.Node:
        self._nested = []
        expression = self._parse_expression()
        self._expect(END)
        if self._nested:
            raise unsupported_error("a nested function", self._nested[0])
        self.require_all_claimed()
        return expression

    def _starts_declaration(self, tok: Any = None) -> bool:
        kind = (tok or self._peek()).type
        return kind in _DECL_START or kind == "__AUTO_TYPE"

    def _parse_declaration(self) -> list[c_ast.Node]:
        """A declaration or a function definition. A name is in scope in its own initialiser."""
        if self._peek_type() == "_STATIC_ASSERT":
            return [self._parse_static_assert()]
        specifiers = self._specifiers()
        if self._accept("SEMI"):
            return self._without_declarator(specifiers)
        declarations: list[c_ast.Node] = []
        while not declarations or self._accept("COMMA"):
            declarator = self._parse_declarator()
            if not declarations and self._starts_body(declarator):
                return [self._definition(specifiers, declarator)]
            declaration: Any = self._build_declarations(specifiers, [{"decl": declarator}], True)[0]
            if isinstance(declaration, c_ast.Decl) and self._accept("EQUALS"):
                declaration.init = self._parse_initializer()
            elif isinstance(specifiers["type"][0], c_ast.InferredType):
                self.refuse("__auto_type needs an initialiser")
            declarations.append(declaration)
        self._expect("SEMI")
        return declarations

    def _specifiers(self) -> Any:
        """With `int` where old C leaves the type out."""
        start, first = self.index, self._peek()
        specifiers = self._parse_specifiers(allow_storage_and_function=True)[0]
        implied: c_ast.Node = c_ast.IdentifierType(["int"], self._tok_coord(first))
        if self._accept("__AUTO_TYPE"):
            implied = c_ast.InferredType(self._tok_coord(first))
            for qualifier in self._parse_type_qualifier_list():
                specifiers = self._add_declaration_specifier(specifiers, qualifier, "qual")
        if specifiers is None or not specifiers["type"]:
            self._reject_unknown_type()
            specifiers = self._add_declaration_specifier(specifiers, implied, "type")
            specifiers["type_attributes"] += self._claim(start, self.index)
        return specifiers

    def _parse_specifier_qualifier_list(self) -> Any:
        """The `int` may be left out of members and type names too."""
        specifiers, has_type, coord = self._parse_specifiers(allow_storage_and_function=False)
        if specifiers is None:
            self._reject_unknown_type()
            self.unexpected()
        if has_type:
            return specifiers
        self._reject_unknown_type()
        implied = c_ast.IdentifierType(["int"], coord)
        return self._add_declaration_specifier(specifiers, implied, "type")

    def _parse_declaration_end(self, declarations: list[c_ast.Node]) -> list[c_ast.Node]:
        """gcc lets the last member go without its `;`."""
        if self._peek_type() != "RBRACE":
            self._expect("SEMI")
        return declarations

    def _parse_parameter_type_list(self) -> c_ast.ParamList:
        self._push_scope()
        parameters = super()._parse_parameter_type_list()
        self._pop_scope()
        return parameters

    def _parse_parameter_declaration(self) -> c_ast.Node:
        """A parameter hides a type name from the parameters after it."""
        parameter = super()._parse_parameter_declaration()
        if (name := getattr(parameter, "name", None)) in self.type_names:
            self._add_identifier(name, parameter.coord)
        return parameter

    def _reject_unknown_type(self) -> None:
        if self._peek_type() == "ID" and self._peek_type(2) in ("ID", "TIMES"):
            self.refuse(f"unknown type name {self._peek().value[:40]!r}")

    def _without_declarator(self, specifiers: Any) -> list[c_ast.Node]:
        """`struct s { ... };` declares a tag, and `int;` nothing."""
        tagged = specifiers["type"][0]
        if not isinstance(tagged, c_ast.Struct | c_ast.Union | c_ast.Enum):
            return []
        storage = [word for word in specifiers["storage"] if word != "typedef"]
        return [
            c_ast.Decl(None, specifiers["qual"], [], storage, [], tagged, None, None, tagged.coord)
        ]

    def _starts_body(self, declarator: c_ast.Node) -> bool:
        if not isinstance(declarator, c_ast.FuncDecl):
            return False
        old_style = declarator.args is not None and isinstance(declarator.args.params[0], c_ast.ID)
        return self._peek_type() == "LBRACE" or (old_style and self._starts_declaration())

    def _definition(self, specifiers: Any, declarator: c_ast.Node) -> c_ast.Node:
        if len(self._scope_stack) > 1:
            self._nested.append(self._peek())
        return self._parse_function_definition(specifiers, declarator)

    def _parse_declarator(self) -> c_ast.Node:
        """Skip pycparser's look-ahead when the name comes first."""
        if self._peek_type() == "ID":
            return self._parse_declarator_kind("id", True)
        return super()._parse_declarator()

    def _parse_enumerator(self) -> c_ast.Node:
        """An enumerator may hide a type name."""
        if (token := self._peek()).type == "TYPEID":
            name = self._parse_identifier_or_typeid()
            value = self._parse_constant_expression() if self._accept("EQUALS") else None
            self._add_identifier(token.value, name.coord)
            return c_ast.Enumerator(token.value, value, name.coord)
        return super()._parse_enumerator()

    def _parse_block_item(self) -> c_ast.Node | list[c_ast.Node]:
        kind = self._peek_type()
        if kind == "ID" and self._peek_type(2) == "ID":
            self._reject_unknown_type()
        declares = kind in _DECL_START or kind in ("_STATIC_ASSERT", "__AUTO_TYPE")
        if declares and not self._at_label():
            return self._parse_declaration()
        return self._parse_statement()

    def _at_label(self) -> bool:
        tokens, index = self.tokens, self.index
        return tokens[index + 1].type == "COLON" and tokens[index].type in _NAMES

    def _parse_statement(self) -> c_ast.Node:
        self.descend()
        statement = self._statement()
        self.depth -= 1
        return statement

    _parse_pragmacomp_or_statement = _parse_statement

    def _statement(self) -> c_ast.Node:
        token = self.tokens[self.index]
        match token.type:
            case "ID" | "TYPEID" if self._at_label():
                self.index += 1
                return c_ast.Label(token.value, self._labelled(), self._tok_coord(token))
            case "LBRACE":
                return self._parse_compound_statement()
            case "IF" | "SWITCH":
                return self._parse_selection_statement()
            case "WHILE" | "DO" | "FOR":
                return self._parse_iteration_statement()
            case "GOTO":
                return self._goto()
            case "BREAK" | "CONTINUE" | "RETURN":
                return self._parse_jump_statement()
            case "CASE":
                self.index += 1
                value = self.constant_or_range()
                return c_ast.Case(value, [self._labelled()], self._tok_coord(token))
            case "DEFAULT":
                self.index += 1
                return c_ast.Default([self._labelled()], self._tok_coord(token))
            case "ASM":
                return self._assembly()
            case "__LABEL__":
                self.index += 1
                labels = self._separated(self._name)
                self._expect("SEMI")
                return LocalLabels(labels, self._tok_coord(token))
        return self._parse_expression_statement()

    def _labelled(self) -> c_ast.Node:
        """A label may also stand before a declaration or a closing brace."""
        colon = self._expect("COLON")
        if self._peek_type() == "RBRACE" or (self._starts_declaration() and not self._at_label()):
            return c_ast.EmptyStatement(self._tok_coord(colon))
        return self._parse_statement()

    def _goto(self) -> c_ast.Node:
        coord = self._tok_coord(self._advance())
        if self._accept("TIMES"):
            target = self._parse_expression()
            self._expect("SEMI")
            return ComputedGoto(target, coord)
        label = self._parse_identifier_or_typeid()
        self._expect("SEMI")
        return c_ast.Goto(label.name, coord)

    def _assembly(self) -> c_ast.Node:
        """Without instructions and operands it is only a barrier to the optimiser."""
        coord = self._tok_coord(self._advance())
        qualifiers = set()
        while self._peek_type() in ("VOLATILE", "INLINE", "GOTO"):
            qualifiers.add(self._advance().value)
        self._expect("LPAREN")
        node = Assembly(self._text(), qualifiers, coord)
        node.outputs = self._section(self._assembly_operand)
        node.inputs = self._section(self._assembly_operand)
        node.clobbers = self._section(self._text)
        node.labels = self._section(self._name)
        self._expect("RPAREN")
        self._expect("SEMI")
        acts = node.template or node.outputs or node.inputs or node.labels
        return (
            node if acts or set(node.clobbers) - {"memory", "cc"} else c_ast.EmptyStatement(coord)
        )

    def _section(self, item: Callable[[], _Item]) -> tuple[_Item, ...]:
        if not self._accept("COLON") or self._peek_type() in ("COLON", "RPAREN"):
            return ()
        return self._separated(item)

    def _assembly_operand(self) -> Operand:
        name = None
        if self._accept("LBRACKET"):
            name = self._name()
            self._expect("RBRACKET")
        constraint = self._text()
        self._expect("LPAREN")
        expression = self._parse_expression()
        self._expect("RPAREN")
        return Operand(name, constraint, expression)

    def _separated(self, item: Callable[[], _Item]) -> tuple[_Item, ...]:
        items = [item()]
        while self._accept("COMMA"):
            items.append(item())
        return tuple(items)

    def _name(self) -> str:
        return str(self._parse_identifier_or_typeid().name)

    def _text(self) -> str:
        return str(self._parse_unified_string_literal().value).partition('"')[2][:-1]
