"""One script a paper, assembled from the package's own source.

A template in `snippets` holds a network and the toolbox. Each name that it imports from the package
is copied in, with whatever that uses in turn, unless the template or `snippets.plain` has a short
stand-in of that name. Types, compiling and checks of arguments are left out.
"""

from __future__ import annotations

import ast
import importlib
import inspect
import sys
import textwrap
from types import ModuleType
from typing import Any

from ..errors import check_choice

SNIPPETS = ["paths", "trees", "flows", "multicast", "routing"]
_PACKAGE = __name__.partition(".")[0]


class _Simplifier(ast.NodeTransformer):
    def visit_FunctionDef(self, node: Any) -> Any:
        node.decorator_list = [d for d in node.decorator_list if "kernel" not in ast.unparse(d)]
        node.returns = None
        return self.visit_ClassDef(node)

    def visit_ClassDef(self, node: Any) -> Any:
        if text := ast.get_docstring(node):
            node.body[0].value.value = text.split("\n\n")[0].replace("\n", " ")
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> Any:
        return ast.arg(node.arg)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> Any:
        return node.value and ast.Assign([node.target], self.visit(node.value), lineno=0)

    def visit_Expr(self, node: ast.Expr) -> Any:
        return None if ast.unparse(node).startswith("check_") else self.generic_visit(node)

    def visit_Assign(self, node: ast.Assign) -> Any:
        self.generic_visit(node)
        return None if ast.unparse(node.targets[0]) == ast.unparse(node.value) else node

    def visit_If(self, node: ast.If) -> Any:
        refusal = isinstance(node.body[0], ast.Raise) and not node.orelse
        return None if refusal else self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> Any:
        return (
            node.args[1]
            if ast.unparse(node.func).startswith("check_")
            else self.generic_visit(node)
        )


class _Script:
    """Collects imports, constants and definitions, each once, with what is used coming first."""

    def __init__(self, template: ModuleType) -> None:
        self._first = [template, importlib.import_module(f"{__package__}.snippets.plain")]
        self.imports: set[str] = set()
        self.constants: dict[str, dict[str, str]] = {}
        self.definitions: list[Any] = []
        self._seen: set[str] = set()

    def resolve(self, tree: ast.AST, module: ModuleType) -> None:
        for node in ast.walk(tree):
            if isinstance(node, ast.Name) and node.id in vars(module) and node.id not in self._seen:
                self._seen.add(node.id)
                owners = (
                    m
                    for m in self._first
                    if getattr(vars(m).get(node.id), "__module__", "") == m.__name__
                )
                self._add(node.id, next(owners, module))

    def _add(self, name: str, module: ModuleType) -> None:
        value = vars(module)[name]
        if inspect.ismodule(value):
            parent, _, last = value.__name__.rpartition(".")
            alias = "" if last == name else f" as {name}"
            self.imports.add((f"from {parent} " if parent else "") + f"import {last}{alias}")
        elif isinstance(value, int | float):
            self.constants.setdefault(module.__name__, {})[name] = repr(value)
        elif not value.__module__.startswith(_PACKAGE):
            self.imports.add(f"from {value.__module__.lstrip('_')} import {name}")
        else:
            source = textwrap.dedent(inspect.getsource(inspect.unwrap(value)))
            tree = _Simplifier().visit(ast.parse(source))
            self.resolve(tree, sys.modules[value.__module__])
            self.definitions.append(tree.body[0])

    def drop_unused_methods(self) -> None:
        """The stand-in for `Run` serves every loop, and one script needs only some of it."""
        nodes = [node for tree in self.definitions for node in ast.walk(tree)]
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)} | {"__init__"}
        if any(isinstance(node, ast.With) for node in nodes):
            used |= {"__enter__", "__exit__"}
        for owner in (node for node in nodes if isinstance(node, ast.ClassDef)):
            owner.body = [
                part
                for part in owner.body
                if not isinstance(part, ast.FunctionDef) or part.name in used
            ]

    def blocks(self) -> list[str]:
        """The imports, the constants with one line a module, and then each definition."""
        imports = sorted(line for line in self.imports if line.startswith("import"))
        names: dict[str, list[str]] = {}
        for _, module, _, name in (x.split(maxsplit=3) for x in sorted(self.imports - {*imports})):
            names.setdefault(module, []).append(name)
        imports += [f"from {module} import {', '.join(some)}" for module, some in names.items()]
        constants = [f"{', '.join(c)} = {', '.join(c.values())}" for c in self.constants.values()]
        definitions = [ast.unparse(tree).replace("\n\n", "\n") for tree in self.definitions]
        return ["\n".join(lines) for lines in (imports, constants) if lines] + definitions


def snippet(problem: str) -> str:
    """A script with one paper's encoding, operators, evaluator and loop, to copy and change."""
    name = check_choice("problem", problem, SNIPPETS)
    template = importlib.import_module(f"{__package__}.snippets.{name}")
    script = _Script(template)
    script.resolve(ast.parse("main"), template)
    script.drop_unused_methods()
    header = f'"""{template.__doc__}From deap-networks. It needs only DEAP, NetworkX and NumPy."""'
    ending = "if __name__ == '__main__':\n    main()\n"
    return "\n\n".join([header, *script.blocks(), ending])
