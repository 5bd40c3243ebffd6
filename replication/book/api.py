"""Describe functions and classes in plain Markdown, from their signatures and docstrings.

Sphinx's own directives would do this in the book, but GitHub shows them as bare text.
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator, Sequence
from functools import cached_property
from importlib import import_module
from pkgutil import resolve_name
from typing import Any

from replication.io import markdown

# The sections of a numpydoc docstring that list names or types, each with an indented description.
_LISTS = ("Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns")
_WIDTH = 80


def module(name: str, users: str | None = None) -> str:
    """Every public name of a module.

    If `users` holds some code, the names that it does without are listed but not described.
    """
    found = import_module(name)
    functions = inspect.getmembers(found, inspect.isfunction)
    own = [key for key, value in functions if value.__module__ == name and key[0] != "_"]
    names = getattr(found, "__all__", own)
    used = names if users is None else _used(found, names, users)
    blocks, others = [_anchor(f"module-{name}")], []
    for public in names:
        path = f"{name}.{public}"
        if public in used:
            blocks.append(entry(path, users=users))
        else:
            others.append(_listed(public, entry(path)))
    return "\n\n".join([*blocks, *_also(others)])


def _used(found: Any, names: Sequence[str], code: str) -> list[str]:
    """The names that the code takes from a module, and the classes of what those return."""
    tree, home = ast.parse(code), found.__name__
    taken, aliases = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                if node.module == home:
                    taken.add(alias.name)
                elif f"{node.module}.{alias.name}" == home:
                    aliases.add(alias.asname or alias.name)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in aliases:
            taken.add(node.attr)
    returned = []
    for name in taken.intersection(names):
        returned.append(getattr(getattr(found, name), "__annotations__", {}).get("return"))
    return [name for name in names if name in taken or getattr(found, name) in returned]


def _listed(name: str, description: str) -> str:
    """A name alone, with the anchors that its description would have."""
    return "".join(re.findall(r"<a id=.*?</a>", description)) + f"`{name}`"


def _also(listed: Sequence[str]) -> list[str]:
    return [f"Also public: {', '.join(listed)}."] if listed else []


def entry(
    path: str, *, call: bool = True, members: Sequence[str] | None = None, users: str | None = None
) -> str:
    """One function or class, under an anchor that is its full name.

    Set `call` to False for a class that users receive and do not construct. By default, all the
    members that have a docstring are described, or those of them that the code in `users` calls.
    """
    item, name = resolve_name(path), path.rpartition(".")[2]
    blocks = [_anchor(path), f"### `{name}`"]
    if call and callable(item) and not (inspect.isclass(item) and issubclass(item, Exception)):
        line = f"{name}({', '.join(_arguments(item))})"
        lines = textwrap.fill(line, _WIDTH, subsequent_indent="    ", break_on_hyphens=False)
        # A signature is not a statement, and ruff would reformat a block of Python.
        blocks.append(f"```text\n{lines}\n```")
    blocks += _blocks(inspect.getdoc(item) or "", path)
    if inspect.isclass(item):
        described, others = [], []
        for key in _members(item) if members is None else members:
            if users is None or re.search(rf"\.{key}\b", users):
                described.append(_member(path, item, key))
            else:
                others.append(_listed(key, _member(path, item, key)))
        if described or others:
            blocks += ["**Methods and properties**", *described, *_also(others)]
    return "\n\n".join(blocks)


def _anchor(name: str) -> str:
    return f'<a id="{name}"></a>'


def _arguments(function: Any) -> list[str]:
    """A signature without its types, and with only the defaults that are short plain values."""
    shown: list[str] = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(s[0] == "*" for s in shown):
            shown.append("*")
        stars = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}.get(parameter.kind.name, "")
        if parameter.default is not parameter.empty:
            plain = isinstance(parameter.default, str | int | float | tuple | range | None)
            default = repr(parameter.default).replace("'", '"')
            name += f"={default if plain and len(default) < 40 else '...'}"
        if name != "self":
            shown.append(stars + name)
    return shown


def _members(owner: type) -> list[str]:
    kinds = (property, cached_property, classmethod, staticmethod)
    return [
        name
        for name, member in vars(owner).items()
        if name[0] != "_"
        and (isinstance(member, kinds) or inspect.isfunction(member))
        and member.__doc__
    ]


def _member(path: str, owner: type, name: str) -> str:
    member = getattr(owner, name)
    title = f"{name}({', '.join(_arguments(member))})" if callable(member) else name
    text = "\n\n".join(_blocks(inspect.getdoc(member) or "", path))
    return f"- {_anchor(f'{path}.{name}')}**`{title}`**: {textwrap.indent(text, '  ').lstrip()}"


def _blocks(docstring: str, path: str) -> Iterator[str]:
    """A docstring's paragraphs and sections."""
    opening, *sections = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    yield from _paragraphs(opening)
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        items = re.findall(r"(?m)^(\S.*)((?:\n(?: .*)?)*)", body)
        if title not in _LISTS:
            yield f"**{title}**"
            yield from _paragraphs(body)
        elif title in ("Returns", "Yields") and len(items) == 1:
            yield f"**{title}** `{items[0][0]}`: {_inline(items[0][1])}"
        else:
            yield f"**{title}**"
            owner = path if title == "Attributes" else None
            yield "\n".join(_item(head, text, owner) for head, text in items)


def _item(head: str, text: str, owner: str | None) -> str:
    names = [name.strip() for name in head.split(":")[0].split(",")]
    anchors = "".join(_anchor(f"{owner}.{name}") for name in names) if owner else ""
    return f"- {anchors}{', '.join(f'`{name}`' for name in names)}: {_inline(text)}"


def _paragraphs(text: str) -> Iterator[str]:
    for paragraph in filter(str.strip, text.rstrip().split("\n\n")):
        if paragraph.startswith((" ", ">>>")):
            yield f"```python\n{textwrap.dedent(paragraph)}\n```"
        elif paragraph.startswith("- "):
            yield "\n".join(f"- {_inline(item)}" for item in re.split(r"(?m)^- ", paragraph)[1:])
        else:
            yield re.sub("::$", ":", _inline(paragraph))


def _inline(text: str) -> str:
    """One line in which reStructuredText's literals and references are code."""
    parts = re.split(r"(?::\w+:)?`{1,2}~?([^`]+)`{1,2}", " ".join(text.split()))
    return "".join(f"`{part}`" if i % 2 else markdown.prose(part) for i, part in enumerate(parts))
