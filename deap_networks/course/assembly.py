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
        self.constants: list[str] = []
        self.definitions: list[str] = []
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
                self._add(node.id, vars(next(owners, module))[node.id])

    def _add(self, name: str, value: Any) -> None:
        if inspect.ismodule(value):
            parent, _, last = value.__name__.rpartition(".")
            alias = "" if last == name else f" as {name}"
            self.imports.add((f"from {parent} " if parent else "") + f"import {last}{alias}")
        elif isinstance(value, int | float):
            self.constants.append(f"{name} = {value!r}")
        elif not value.__module__.startswith(_PACKAGE):
            self.imports.add(f"from {value.__module__.lstrip('_')} import {name}")
        else:
            source = textwrap.dedent(inspect.getsource(inspect.unwrap(value)))
            tree = _Simplifier().visit(ast.parse(source))
            self.resolve(tree, sys.modules[value.__module__])
            self.definitions.append(ast.unparse(tree).replace("\n\n", "\n"))


def snippet(problem: str) -> str:
    """A script with one paper's encoding, operators, evaluator and loop, to copy and change."""
    name = check_choice("problem", problem, SNIPPETS)
    template = importlib.import_module(f"{__package__}.snippets.{name}")
    script = _Script(template)
    script.resolve(ast.parse("main"), template)
    header = (
        f'"""{template.__doc__}\nFrom deap-networks. It needs only DEAP, NetworkX and NumPy.\n"""'
    )
    lines = sorted(script.imports, key=lambda line: (line.startswith("from"), line))
    imports = [line for line in lines if not line.startswith("from deap ")]
    imports.append(
        "from deap import " + ", ".join(x.split()[-1] for x in lines if x not in imports)
    )
    top = ["\n".join(block) for block in (imports, script.constants) if block]
    ending = "if __name__ == '__main__':\n    main()\n"
    return "\n\n".join([header, *top, *script.definitions, ending])
