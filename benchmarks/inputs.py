"""Write one simulated input: python -m benchmarks.inputs NAME PATH.

It runs as a process of its own, because a child's peak memory counts what its parent holds.
"""

import sys
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator


def annotated_log(rng: Generator) -> Iterator[str]:
    """20,000 captures in 60 columns: 10 sites, 2 species, 3 years, and 55 columns of notes."""
    kinds = (
        lambda size: rng.normal(100, 20, size).round(1),
        lambda size: rng.integers(0, 40, size),
        lambda size: rng.choice(["north", "south", "east", ""], size),
        lambda size: rng.integers(0, 2, size),
        lambda size: np.char.add("K", rng.integers(0, 9000, size).astype(str)),
    )
    animal, night, year = (rng.integers(0, most, 20_000) for most in (4000, 5, 3))
    dates = [date(2020 + y, 6, 1 + n) for y, n in zip(year.tolist(), night.tolist(), strict=True)]
    columns = [[f"S{x % 10}" for x in animal], np.where(animal // 10 % 2, "vole", "mouse")]
    columns += [dates, [f"{x:05X}T" for x in animal], rng.choice(["crew 1", "crew 2"], 20_000)]
    columns += [kinds[place % len(kinds)](20_000) for place in range(55)]
    yield ",".join(["site,species,date,ear mark,crew", *(f"v{place}" for place in range(55))])
    for row in np.lexsort([night, year]):
        yield ",".join(str(column[row]) for column in columns)


def sixty_visits(rng: Generator) -> Iterator[str]:
    size, catch, marked = 150_000, 1667, 0
    yield "visit,caught,recaptured"
    for visit in range(1, 61):
        again = rng.hypergeometric(marked, size - marked, catch)
        marked += catch - again
        yield f"{visit},{catch},{again}"


def two_visit_sites(count: int, rng: Generator) -> Iterator[str]:
    size = rng.integers(200, 5000, count)
    marked, caught = rng.binomial(size, rng.uniform(0.05, 0.3, (2, len(size)))) + 1
    again = rng.hypergeometric(marked, size - marked, caught)
    yield "site,marked,caught,recaptured"
    for site, counts in enumerate(zip(marked, caught, again, strict=True)):
        yield f"S{site},{','.join(map(str, counts))}"


def five_visit_sites(count: int, rng: Generator) -> Iterator[str]:
    yield "site,visit,caught,recaptured"
    for site, size in enumerate(rng.integers(200, 2000, count)):
        marked = 0
        for visit, caught in enumerate(rng.binomial(size, rng.uniform(0.05, 0.2, 5)) + 1, 1):
            again = rng.hypergeometric(marked, size - marked, caught)
            marked += caught - again
            yield f"S{site},{visit},{caught},{again}"


def removal_sites(count: int, rng: Generator) -> Iterator[str]:
    yield "site,pass1,pass2,pass3"
    for site, size in enumerate(rng.integers(30, 500, count)):
        p = rng.uniform(0.3, 0.7)
        passes = rng.multinomial(size, [p, p * (1 - p), p * (1 - p) ** 2, (1 - p) ** 3])[:3]
        yield f"S{site},{','.join(map(str, passes))}"


def site_logs(count: int, rng: Generator) -> Iterator[str]:
    """Five visits to each site of 120 animals, which differ a little in catchability."""
    yield "site,visit,tag"
    for site in range(count):
        caught = rng.random((5, 120)) < rng.beta(6, 14, 120)
        for visit, animal in np.argwhere(caught):
            yield f"S{site},{visit + 1},{1000 * site + animal:06X}T"


def _small_study(rng: Generator) -> np.ndarray:
    """Which of 400 animals each of five visits catches."""
    return rng.random((5, 400)) < rng.beta(6, 24, 400)


def small_log(rng: Generator) -> Iterator[str]:
    yield "visit,tag"
    for visit, animal in np.argwhere(_small_study(rng)):
        yield f"{visit + 1},T{animal}"


def small_log_counts(rng: Generator) -> Iterator[str]:
    """The same study as counts, which cannot give the unequal answer."""
    caught = _small_study(rng)
    again = caught & (caught.cumsum(axis=0) > 1)
    yield "visit,caught,recaptured"
    for visit, counts in enumerate(zip(caught.sum(axis=1), again.sum(axis=1), strict=True), 1):
        yield f"{visit},{counts[0]},{counts[1]}"


def wide_numbers(rng: Generator) -> Iterator[str]:
    """Thirty rows of 300 columns that hold no study."""
    yield ",".join(f"q{column}x" for column in range(300))
    for row in rng.integers(0, 20, (30, 300)).tolist():
        yield ",".join(map(str, row))


def wide_log(rng: Generator) -> Iterator[str]:
    """The small log, with 300 columns of 0s and 1s. They have no bearing on it."""
    _, *rows = small_log(rng)
    yield ",".join(["day,tag", *(f"q{column}x" for column in range(300))])
    for row, idle in zip(rows, rng.integers(0, 2, (len(rows), 300)).tolist(), strict=True):
        yield ",".join([row, *map(str, idle)])


def tag_log(rows: int, rng: Generator, *, reaches: int = 0) -> Iterator[str]:
    """Twenty days on half as many fish as there are rows. Each fish keeps to its reach."""
    size = rows // 2
    lengths = rng.integers(80, 600, size)
    yield "date,pit_tag_id,species,length" + ",reach" * bool(reaches)
    for day in range(20):
        today = date(2024, 6, 1) + timedelta(day)
        caught = rng.choice(size, rows // 20, replace=False)
        line, columns = f"{today},3DD.%010X,brook trout,%d", [caught * 7919, lengths[caught]]
        if reaches:
            line, columns = f"{line},R%d", [*columns, caught % reaches]
        yield "\n".join([line] * len(caught)) % tuple(np.column_stack(columns).ravel().tolist())


def histories(size: int, visits: int, mean: float, rng: Generator) -> Iterator[str]:
    """Animals that differ in catchability."""
    caught = rng.random((size, visits)) < rng.gamma(3, mean / 3, (size, 1))
    yield "ch"
    for row in caught[caught.any(axis=1)]:
        yield (row + np.uint8(ord("0"))).tobytes().decode()


def measured_fish(size: int, rng: Generator) -> Iterator[str]:
    """Two events that both favour middle sizes. Of 61,300 fish, about 7,800 are seen."""
    lengths = rng.gamma(20, 1.35, size)
    hump = np.exp(-(((lengths - 28) / 9) ** 2))
    caught = rng.random((size, 2)) < hump[:, None] * [0.155, 0.027]
    seen = caught.any(axis=1)
    yield "ch,length"
    for (first, second), length in zip(caught[seen].tolist(), lengths[seen].tolist(), strict=True):
        yield f"{first:d}{second:d},{length:.2f}"


def listed_people(count: int, rng: Generator) -> Iterator[str]:
    """A row each, on four lists whose chances depend on three covariates."""
    traits = rng.integers(0, 2, (4 * count, 3))
    logits = -1.8 + traits @ rng.normal(0, 0.3, (3, 4)) + rng.normal(0, 0.6, (4 * count, 1))
    on = rng.random(logits.shape) < 1 / (1 + np.exp(-logits))
    yield "id,S1,S2,S3,S4,Region,Gender,Age"
    for person, row in enumerate(np.hstack([on, traits])[on.any(axis=1)][:count].tolist()):
        region, gender, age = row[4:]
        values = ("North", "South")[region], "FM"[gender], ("Young", "Old")[age]
        yield f"P{person},{','.join(map(str, row[:4]))},{','.join(values)}"


WRITERS: dict[str, Callable[[Generator], Iterator[str]]] = {
    "sixty-visits": sixty_visits,
    "small-log": small_log,
    "small-log-counts": small_log_counts,
    "wide-numbers": wide_numbers,
    "wide-log": wide_log,
    "annotated-log": annotated_log,
    "million-rows": partial(tag_log, 1_000_000),
    "million-rows-pooled": partial(tag_log, 1_000_000, reaches=12),
    "ten-million-rows": partial(tag_log, 10_000_000),
    "measured-fish": partial(measured_fish, 61_300),
    "ten-times-the-fish": partial(measured_fish, 613_000),
    "eighteen-visits": partial(histories, 135, 18, 0.06),
    "injectors": partial(listed_people, 5670),
    "listed-people": partial(listed_people, 100_000),
    "fifty-visits": partial(histories, 112_000, 50, 0.07),
}
# These are named with their number of sites first, as in 500-logs.
SITE_WRITERS: dict[str, Callable[[int, Generator], Iterator[str]]] = {
    "two-visit-sites": two_visit_sites,
    "five-visit-sites": five_visit_sites,
    "removal-sites": removal_sites,
    "logs": site_logs,
}

if __name__ == "__main__":
    name, path = sys.argv[1:]
    count, _, kind = name.partition("-")
    writer = WRITERS.get(name) or partial(SITE_WRITERS[kind], int(count))
    with Path(path).open("w") as file:
        file.writelines(f"{line}\n" for line in writer(np.random.default_rng(1)))
