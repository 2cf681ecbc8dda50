"""Descriptions come from docstrings, so that each is written once, beside what it describes."""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


def tidy(text: str | None) -> str | None:
    """Line breaks inside a paragraph belong to the source file, and not to the text."""
    return "\n\n".join(" ".join(part.split()) for part in inspect.cleandoc(text).split("\n\n")) if text else None


def of_class(cls: type) -> str | None:
    return _docstrings(cls.__module__).get((cls.__name__, None))


def of_member(cls: type, name: str) -> str | None:
    """Of an attribute, a method or an enum's value, in the class or the nearest base that has one."""
    found = (_docstrings(base.__module__).get((base.__name__, name)) for base in cls.__mro__)
    return next(filter(None, found), None)


@cache
def _docstrings(module: str) -> dict[tuple[str, str | None], str | None]:
    if not module.startswith("switchgear."):
        return {}
    found: dict[tuple[str, str | None], str | None] = {}
    for cls in ast.parse(inspect.getsource(sys.modules[module])).body:
        if not isinstance(cls, ast.ClassDef):
            continue
        found[cls.name, None] = tidy(ast.get_docstring(cls))
        for statement, following in pairwise([*cls.body, None]):
            match statement, following:
                case ast.FunctionDef() | ast.AsyncFunctionDef() as method, _:
                    found[cls.name, method.name] = tidy(ast.get_docstring(method))
                case (
                    ast.AnnAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]),
                    ast.Expr(value=ast.Constant(value=str(text))),
                ):
                    found[cls.name, name] = tidy(text)
    return found
