"""Fails if two files of `src` import each other. A name counts for the file that defines it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

Name = tuple[str, ...]
SOURCE = Path(__file__).parent.parent / "src"


def module_of(file: Path) -> Name:
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


FILES = {module_of(file): file for file in SOURCE.rglob("*.rs") if file.name != "main.rs"}


def code_of(module: Name) -> str:
    """Without comments, and without the tests at its end."""
    return re.sub(r"//.*", "", FILES[module].read_text().split("#[cfg(test)]\nmod tests {")[0])


def expanded(tree: str) -> Iterator[Name]:
    """`a::{b, c}` is `a::b` and `a::c`."""
    tree = re.sub(r"\s+as\s+\w+|\s", "", tree)
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = ",".join(group[1] + member for member in group[2].split(",") if member)
        tree = tree[: group.start()] + members + tree[group.end() :]
    return (tuple(word for word in path.split("::") if word != "self") for path in tree.split(","))


def absolute(module: Name, path: Name) -> Name | None:
    """`None` for another crate's."""
    if path[0] == "crate":
        return path[1:]
    if path[0] == "super":
        return absolute(module[:-1], path[1:]) or module[:-1] + path[1:]
    return module + path if module + path[:1] in FILES else None


def home(name: Name) -> Name:
    module = next(name[:length] for length in range(len(name), -1, -1) if name[:length] in FILES)
    for tree in re.findall(r"^(?:pub\S* )?use ([^;]+);", code_of(module), re.MULTILINE):
        for path in expanded(tree):
            source = absolute(module, path)
            if name[len(module) :][:1] == path[-1:] and source and source != name:
                return home(source)
    return module


def imports(module: Name) -> set[Name]:
    code = code_of(module)
    used = (path for tree in re.findall(r"^\s*use ([^;]+);", code, re.MULTILINE) for path in expanded(tree))
    rest = re.sub(r"^\s*(pub\S* )?use [^;]+;", "", code, flags=re.MULTILINE)
    written_out = (tuple(path.split("::")) for path in re.findall(r"(?<![\w:])\w+(?:::\w+)+", rest))
    return {home(name) for path in (*used, *written_out) if (name := absolute(module, path))} - {module}


def main() -> None:
    graph = {module: imports(module) for module in FILES if "tests" not in module}
    pairs = [(a, b) for a in sorted(graph) for b in sorted(graph[a]) if a < b and a in graph.get(b, ())]
    for a, b in pairs:
        print(f"src/{FILES[a].relative_to(SOURCE)} and src/{FILES[b].relative_to(SOURCE)} import each other")
    sys.exit(1 if pairs else 0)


if __name__ == "__main__":
    main()
