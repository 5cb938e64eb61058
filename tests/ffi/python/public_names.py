"""Lists what a program can rely on in `maintopt`, a line a name. Run it to record a release."""

import dataclasses
import inspect
from collections.abc import Iterator
from enum import IntEnum

import maintopt

SPECIAL_METHODS = ("__enter__", "__exit__", "__getitem__", "__contains__")


def signature(function: object) -> str:
    """Names, kinds and defaults, which a caller sees; not annotations."""
    whole = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in whole.parameters.values()]
    return str(whole.replace(parameters=bare, return_annotation=whole.empty))


def members(name: str, kind: type) -> Iterator[str]:
    if issubclass(kind, IntEnum):
        yield from (f"{name}.{member.name} = {member.value}" for member in kind)
        return
    yield f"{name}{signature(kind)}"
    if dataclasses.is_dataclass(kind):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(kind))
    for member, value in inspect.getmembers(kind):
        is_public = not member.startswith("_") or member in SPECIAL_METHODS
        if is_public and (inspect.isfunction(value) or inspect.ismethod(value)):
            yield f"{name}.{member}{signature(value)}"


def public_names() -> Iterator[str]:
    yield from (f"{name} = {getattr(maintopt, name)}" for name in ("Curve", "Progress"))
    yield f"VERSION_MAJOR = {maintopt.VERSION_MAJOR}"
    for name, value in sorted(vars(maintopt).items()):
        if not name.startswith("_") and getattr(value, "__module__", "").startswith("maintopt"):
            yield from members(name, value) if inspect.isclass(value) else [name + signature(value)]


if __name__ == "__main__":
    print(*public_names(), sep="\n")
