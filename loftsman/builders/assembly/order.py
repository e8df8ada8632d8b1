"""The order of assembly, as numbered steps.

Stages are taken by their rank, but parts wait until something that they join is in place. What a
step says of its parts comes from their joints with those that are already there.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from loftsman.builders.assembly.model import Assembly
from loftsman.builders.joining import Fastening, Joint, JointKind, Stage
from loftsman.builders.part import Part
from loftsman.core.units import Units

LAST = 1000.0  # the rank of a kind of part that no stage speaks of
_VERBS: dict[JointKind, str] = {
    "glued": "Glue {} to {}",
    "screwed": "Glue and screw {} to {}",
    "taped": "Fillet and tape {} to {}",
    "filleted": "Lay {} against {}",
    "bolted": "Fasten {} to {}",
    "bearing": "With no glue, fit {} to {}",
    "bedded": "Bed and screw {} to {}",
    "riveted": "Rivet {} to {}",
    "caulked": "Set {} against {}",
    "tacked": "With no glue, screw {} to {}",
    "slotted": "Slot {} into {}",
}


@dataclass(frozen=True)
class Step:
    """`parts` go on in it, and `fastenings` say what holds them. `inverted` is on the jig."""

    title: str
    text: str
    parts: tuple[str, ...]
    fastenings: tuple[str, ...] = ()
    inverted: bool = False


def steps_of(assembly: Assembly, units: Units) -> list[Step]:
    waiting, unmade, undriven = (
        list(_groups(assembly)),
        list(assembly.joints),
        list(assembly.fastenings),
    )
    placed: set[str] = set()
    steps: list[Step] = []
    while waiting:
        ready = (each for each in waiting if _can_go_on(*each, placed, assembly.joints))
        stage, names = next(ready, waiting[0])
        waiting.remove((stage, names))
        placed.update(names)
        joints = [
            joint
            for joint in unmade
            if placed >= set(joint.parts)
            and joint.kind not in stage.leaves
            and (joint.kind in stage.takes or set(joint.parts) & set(names))
        ]
        bolts = [each for each in undriven if placed >= set(each.through)]
        unmade = [joint for joint in unmade if joint not in joints]
        undriven = [each for each in undriven if each not in bolts]
        layered = (assembly.parts[name] for name in names if assembly.parts[name].layers > 1)
        words = (
            stage.first,
            *(f"Laminate {p.name} in place, from {p.layers} strips." for p in layered),
            *_sentences(names, joints, assembly),
            stage.advice,
        )
        title, hardware = stage.title.format(listed(names).lower()), _hardware(joints, bolts, units)
        steps.append(
            Step(title, " ".join(filter(None, words)), names, tuple(hardware), stage.inverted)
        )
    return steps


def _groups(assembly: Assembly) -> Iterator[tuple[Stage, tuple[str, ...]]]:
    parts = assembly.in_role("boat", "jig")
    spoken = {kind for stage in assembly.stages for kind in stage.kinds}
    unspoken = dict.fromkeys(part.kind for part in parts if part.kind not in spoken)
    others = [Stage(LAST, f"Fit the {kind.replace('-', ' ')}", (kind,)) for kind in unspoken]
    named = {name for stage in assembly.stages for name in stage.names}
    done: set[str] = set()
    for stage in sorted([*assembly.stages, *others], key=lambda stage: stage.rank):
        names = tuple(
            p.name
            for p in parts
            if (p.name in stage.names if p.name in named else p.kind in stage.kinds)
            and p.name not in done
        )
        done.update(names)
        if stage.apart:
            yield from ((stage, (name,)) for name in reversed(names))
        elif names or not (stage.kinds or stage.names):
            yield stage, names


def _can_go_on(
    stage: Stage, names: Sequence[str], placed: set[str], joints: Sequence[Joint]
) -> bool:
    hosts = {name for joint in joints if set(joint.parts) & set(names) for name in joint.parts}
    return stage.starts or not placed or hosts <= set(names) or bool(hosts & placed)


def _sentences(names: Sequence[str], joints: Sequence[Joint], assembly: Assembly) -> Iterator[str]:
    """One for each kind of joint, and each set of parts that have the same hosts."""
    hosts: dict[tuple[JointKind, str], list[str]] = defaultdict(list)
    for joint in joints:
        part, host = (
            joint.parts[::-1] if set(names) & set(joint.parts) == {joint.parts[1]} else joint.parts
        )
        if joint.kind in _VERBS:
            hosts[joint.kind, part].append(host)
    alike: dict[tuple[JointKind, str], list[str]] = defaultdict(list)
    for (kind, part), found in hosts.items():
        alike[kind, _the(found, assembly)].append(part)
    for (kind, host), parts in alike.items():
        yield _VERBS[kind].format(_the(parts, assembly), host) + "."


def _the(names: Sequence[str], assembly: Assembly) -> str:
    return listed(f"{name}{_both(assembly.parts[name])}" for name in names)


def _both(part: Part) -> str:
    return " (both)" if part.mirrored and part.hands else ""


def listed(names: Iterable[str]) -> str:
    """Such as "Stem and Frame 1, 2 and 3": a run of numbered names is named once."""
    runs: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name in names:
        words = name.split()
        at = next((n for n, word in enumerate(words) if n and word[0].isdigit()), None)
        if at is None:
            runs[name, ""] = []
        else:
            runs[" ".join(words[:at]), " ".join(words[at + 1 :])].append(words[at])
    return _and([" ".join(filter(None, (a, _and(numbers), b))) for (a, b), numbers in runs.items()])


def _and(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _hardware(joints: Sequence[Joint], bolts: Sequence[Fastening], units: Units) -> Iterator[str]:
    screws: Counter[tuple[str, str]] = Counter()
    for joint in joints:
        screws[joint.fastener, joint.screw] += joint.screws
    yield from (
        f"{count} {noun}{'s' * (count > 1)}, {size}"
        for (noun, size), count in screws.items()
        if count
    )
    yield from (
        f"{each.name}: {units.stock(each.diameter)}, through {units.shop.length(each.length)}"
        for each in bolts
    )
