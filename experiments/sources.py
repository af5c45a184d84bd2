"""Where a study's instances come from: files, folders, generators, or problems in memory."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from orthopack.errors import InputError, quoted
from orthopack.experiments.generators import FAMILIES, PLANTED_FAMILIES, generate
from orthopack.experiments.references import Known, Reference, reference_for
from orthopack.experiments.variants import Variant
from orthopack.files.options import ReadOptions
from orthopack.files.stock import companion
from orthopack.problems import KINDS, Problem

Source = str | Path | Problem

_USUAL_SIZES = {
    "class": (20, 40, 60, 80, 100),
    "dmv": (10, 20, 30, 40, 50, 75, 100),
    "perfect": (20, 50, 100),
    "panels": (50, 200, 1000),
    "batch": (100, 1000, 10_000),
}
_USUAL_NUMBERS = range(1, 11)
_SUFFIXES = ("", ".2bp", ".json", ".ins2d", ".txt", ".csv", ".tsv", ".xlsx")


class Case(NamedTuple):
    """One instance in one variant, with what is known about it."""

    name: str
    family: str
    problem: Problem
    reference: Reference | None

    @property
    def n(self) -> int:
        return sum(item.quantity for item in self.problem.items)

    @property
    def digest(self) -> str:
        """Tells apart instances that share a name. Variants of one kind have the same digest."""
        problem = self.problem
        items = [(item.width, item.height, item.quantity, item.rotate, item.value) for item in problem.items]
        sheets = [(sheet.width, sheet.height, sheet.quantity, sheet.cost) for sheet in problem.sheets]
        content = (items, sheets, problem.by_cost, vars(problem).get("width"), problem.kerf, tuple(problem.trim))
        return hashlib.sha256(repr(content).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Selection:
    """Which instances to take: by number of items, by the number that ends the name, and by name pattern."""

    sizes: Sequence[int] = ()
    numbers: Sequence[int] = ()
    patterns: Sequence[str] = ()

    def takes_name(self, name: str) -> bool:
        number = re.search(r"\d{1,18}$", name)
        if self.numbers and not (number and int(number[0]) in self.numbers):
            return False
        return not self.patterns or matches(name, self.patterns)

    def takes(self, case: Case) -> bool:
        return self.takes_name(case.name) and (not self.sizes or case.n in self.sizes)


@dataclass(frozen=True)
class Loader:
    """Turns sources into cases. A variant of None leaves each problem as its source states it."""

    selection: Selection = Selection()
    known: Mapping[str, Sequence[Known]] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)

    def cases(self, source: Source, variant: Variant | None) -> list[Case]:
        if isinstance(source, Problem):
            found = [self._posed(source, variant)]
        elif not isinstance(source, str | Path):
            raise InputError(f"A source is a problem, a file, a folder or a family, not {quoted(source)}.")
        elif families := [] if Path(source).exists() else families_named(str(source)):
            found = [self._posed(problem, variant, _planted(problem)) for problem in self.generated(families)]
        else:
            found = [case for path in files_in(Path(source)) for case in self._read(path, variant)]
        return [case for case in found if self.selection.takes(case)]

    def generated(self, families: Sequence[str]) -> Iterator[Problem]:
        for family in families:
            for n in self.selection.sizes or _USUAL_SIZES[family.partition("-")[0]]:
                for number in self.selection.numbers or _USUAL_NUMBERS:
                    yield generate(family, n, number)

    def _posed(self, problem: Problem, variant: Variant | None, planted: Sequence[Known] = ()) -> Case:
        name, variant = problem.name or "problem", variant or Variant.of(problem)
        known = [entry for entry in self.known.get(name.lower(), ()) if not entry.transpose]
        return Case(name, _family(name), variant.pose(problem), reference_for(variant, [*known, *planted]))

    def _read(self, path: Path, variant: Variant | None) -> Iterator[Case]:
        problems = self._problems(path, variant)
        for position, problem in enumerate(problems):
            name = name_of(path) if len(problems) == 1 else problem.name or f"{path.stem}_{position + 1}"
            if not self.selection.takes_name(name):
                continue
            known = [entry for entry in self.known.get(name.lower(), ()) if entry.variant.kind == problem.kind]
            if any(entry.transpose for entry in known):
                known = [entry for entry in known if entry.transpose]
                problem = self._problems(path, variant, transpose=True)[position]
            family = _family(name, _folder_of(path) if len(problems) == 1 else None)
            yield Case(name, family, problem, reference_for(Variant.of(problem), known))

    def _problems(self, path: Path, variant: Variant | None, transpose: bool = False) -> list[Problem]:
        from orthopack.files.reading import read_all

        options = self.options.copy()
        if transpose:
            options["transpose"] = True
        if variant is None:
            return read_all(path, **options)
        options.update({"problem": variant.kind, "rotate": variant.rotation})
        ngcut = re.fullmatch(r"ngcut(\d+)", name_of(path).lower())
        if ngcut and variant.kind == "knapsack" and path.suffix == ".json":
            path, options["instance"] = _ngcut_with_profits(path), int(ngcut[1])
        return [variant.pose(problem) for problem in read_all(path, **options)]


def matches(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(name.lower(), pattern.lower()) for pattern in patterns)


def families_named(pattern: str) -> list[str]:
    """`class` stands for all ten classes, `dmv` for all nine, and a pattern such as `dmv-1.*` for those it matches."""
    return [
        family for family in FAMILIES if matches(family, [f"{pattern}-*" if pattern in ("class", "dmv") else pattern])
    ]


def files_in(path: Path) -> list[Path]:
    """A file itself, or the instance files anywhere below a folder, without the files that only accompany one."""
    if not path.exists():
        families = "class, class-1 to class-10, dmv, dmv-1.1 to dmv-3.3, panels, batch, " + ", ".join(PLANTED_FAMILIES)
        raise InputError(f"{quoted(str(path), 200)} is no file, no folder and no family of instances ({families}).")
    if not path.is_dir():
        return [path]
    found = [
        each
        for each in sorted(path.rglob("*"))
        if each.is_file()
        and each.suffix.lower() in _SUFFIXES
        and not any(part.lower().startswith((".", "readme", "license")) for part in each.relative_to(path).parts)
    ]
    companions = {companion(each, kind) for each in found for kind in ("bins", "defects", "parameters")}
    return [each for each in found if each not in companions]


def name_of(path: Path) -> str:
    """OR-Datasets only numbers its files, so NGCUT/json/1.json is ngcut1."""
    return _folder_of(path).lower() + path.stem if path.stem.isdigit() else path.stem


def _folder_of(path: Path) -> str:
    folder = path.resolve().parent
    return folder.parent.name if folder.name == "json" else folder.name


def _family(name: str, folder: str | None = None) -> str:
    """`cl_07` for `cl_07_020_01`; for a file with a name of another pattern, its folder."""
    match = re.fullmatch(r"(.+)_\d{3,}_\d+", name)
    return match[1] if match else folder or name.rstrip("0123456789_- ") or name


def _planted(problem: Problem) -> list[Known]:
    """The optimum of a perfect packing, as each kind of problem."""
    if _family(problem.name or "") not in PLANTED_FAMILIES:
        return []
    sheet, planted = problem.sheets[0], Variant.of(problem)
    optima = {"strip": sheet.height, "knapsack": sheet.area}
    return [Known(planted._replace(kind=kind), Reference(optima.get(kind, 1), True, True)) for kind in KINDS]


def _ngcut_with_profits(path: Path) -> Path:
    """The JSON files of ngcut give each item's area as its value. OR-Library's own file has the profits."""
    for folder in list(path.resolve().parents)[:3]:
        for original in (folder / "ngcutap.txt", folder / "text" / "ngcutap.txt"):
            if original.is_file():
                return original
    raise InputError(
        f"{quoted(str(path), 200)} gives areas in place of the profits of ngcut. "
        "Put OR-Library's ngcutap.txt beside it, or in the folder above."
    )
