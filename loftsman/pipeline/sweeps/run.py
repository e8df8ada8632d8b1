"""Hand a sweep's cases to an executor, and gather them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import contextmanager, nullcontext
from itertools import product
from math import prod
from typing import TypeAlias

from loftsman.core.errors import InputError, LoftsmanError
from loftsman.core.figures import Figure
from loftsman.core.units import Measure
from loftsman.design.boat import Boat, vary
from loftsman.design.messages import nearest_key
from loftsman.design.model import keys, section_of
from loftsman.pipeline.parallel import one_thread_each, process_pool, usable_cores
from loftsman.pipeline.sweeps.figures import usual_figures
from loftsman.pipeline.sweeps.ranges import MOST_CASES
from loftsman.pipeline.sweeps.results import Case, Sweep

Figures: TypeAlias = Callable[[Boat], Mapping[str, float]]
_Outcome: TypeAlias = tuple[Figure, ...] | str  # or why there are none


def sweep(
    boat: Boat,
    over: Mapping[str, Iterable[object]],
    *,
    figures: Figures | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Sweep:
    """Vary her by every combination of the values in `over`, as in {"vary.cp": [0.52, 0.55]}.

    A case that fails raises nothing, but says why. `figures` replaces what is found of each
    boat. `executor` replaces the pool of a process for each core, and is left open. With that
    pool, a script must call this under `if __name__ == "__main__":`.
    """
    settings = _combinations(over)
    cases = []
    measures: dict[str, Measure] = {}
    with nullcontext(executor) if executor else _all_cores(len(settings)) as pool:
        futures = [pool.submit(_run_case, boat, values, figures) for values in settings]
        try:
            for number, (values, future) in enumerate(zip(settings, futures, strict=True), 1):
                progress(f"Case {number} of {len(settings)}")
                outcome = _outcome_of(future)
                if isinstance(outcome, str):
                    cases.append(Case(values, {}, outcome))
                else:
                    cases.append(Case(values, {each.name: each.value for each in outcome}))
                    measures |= {each.name: each.measure for each in outcome}
        finally:
            for future in futures[len(cases) :]:
                future.cancel()
    return Sweep(boat.design.name, tuple(cases), measures, boat.units)


def _combinations(over: Mapping[str, Iterable[object]]) -> list[dict[str, object]]:
    if not over:
        raise InputError('A sweep needs a key and its values, such as {"vary.beam": [0.9, 1.1]}.')
    known, ranges = dict(keys()), {}
    for key, values in over.items():
        # Beneath a plain key there may be names that the user chose.
        parents = [name for name in known if key.startswith(f"{name}.")]
        if key not in known and all(section_of(known[name]) for name in parents):
            raise InputError(f"Cannot sweep the unknown key {key}. {nearest_key(key)}")
        listed = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
        ranges[key] = list(values) if listed else []
        if not ranges[key]:
            raise InputError(f"{key}: give a list of values to sweep, with at least one in it.")
    if (count := prod(map(len, ranges.values()))) > MOST_CASES:
        raise InputError(f"That is {count:,} cases, and the limit is {MOST_CASES:,}. Give fewer.")
    return [dict(zip(ranges, values, strict=True)) for values in product(*ranges.values())]


def _run_case(boat: Boat, values: Mapping[str, object], figures: Figures | None) -> _Outcome:
    try:
        varied = vary(boat, values)
        if figures is None:
            return tuple(usual_figures(varied, {key.partition(".")[0] for key in values}))
        return tuple(Figure(name, float(v), "ratio") for name, v in figures(varied).items())
    except LoftsmanError as error:
        return " ".join(str(error).removeprefix(f"{boat.source}, with its overrides:").split())


def _outcome_of(future: Future[_Outcome]) -> _Outcome:
    try:
        return future.result()
    except Exception as error:  # a bug or a dead worker must not cost the cases that were done
        return " ".join(f"{type(error).__name__}: {error}".split())


@contextmanager
def _all_cores(cases: int) -> Iterator[Executor]:
    with one_thread_each(), process_pool(min(usable_cores(), cases)) as pool:
        yield pool
