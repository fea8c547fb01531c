"""Print the public names of the qsosift that is importable, with their positional arguments.

To record a release: PYTHONPATH=ITS/scripts python record_release.py > ../stored/released_COMMIT.txt
"""

import ast
import inspect
from importlib import import_module
from pathlib import Path

import pydantic

import qsosift


def positional(thing):
    """Names of the arguments that can be given by position; "=" marks those with a default."""
    parameters = inspect.signature(getattr(thing, "py_func", thing)).parameters.values()
    return [
        each.name + "=" * (each.default is not each.empty)
        for each in parameters
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        and each.name != "_"  # the typing context of an intrinsic, which Numba supplies
    ]


def entries(module, body):
    for node in body:
        for target in getattr(node, "targets", [getattr(node, "target", None)]):
            names = ast.walk(target) if target and not isinstance(node, ast.For) else ()
            yield from (name.id for name in names if isinstance(name, ast.Name))
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
            thing = getattr(module, node.name)
            yield node.name + signature(thing)
            for method in node.body if isinstance(node, ast.ClassDef) else ():
                if isinstance(method, ast.FunctionDef) and not method.name.startswith("_"):
                    yield f"{node.name}.{method.name}{signature(getattr(thing, method.name))}"


def signature(thing):
    """Empty for what Python cannot call by position: properties, settings and intrinsics."""
    thing = getattr(thing, "py_func", thing)
    is_class = inspect.isclass(thing) and not issubclass(thing, pydantic.BaseModel)
    if not (is_class or (inspect.isroutine(thing) and callable(thing))):
        return ""
    try:
        return f"({','.join(positional(thing))})"
    except ValueError:  # a built-in's, as of an exception
        return ""


if __name__ == "__main__":
    library = Path(qsosift.__file__).parent
    for path in sorted(library.rglob("*.py")):
        parts = path.relative_to(library.parent).with_suffix("").parts
        if parts[-1] != "__main__" and "_compat" not in parts:
            name = ".".join(parts).removesuffix(".__init__")
            found = entries(import_module(name), ast.parse(path.read_text()).body)
            print(
                name,
                *dict.fromkeys(entry for entry in found if not entry.startswith(("_", "logger"))),
            )
