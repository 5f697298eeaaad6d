"""One simulated study, written in every layout under headers that mean nothing."""

import random
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta


@dataclass
class Written:
    text: str
    # What every right reading agrees on. Shuffled columns do not keep the order of the visits.
    catches: list[int]
    recaptures: int
    # What its owner would say of it.
    options: dict


class Survey:
    def __init__(self, seed, visits=None):
        self.rng = rng = random.Random(seed)
        self.visits, chance = visits or rng.randint(3, 6), rng.uniform(0.25, 0.45)
        everyone = [
            [int(rng.random() < chance) for _ in range(self.visits)]
            for _ in range(rng.randint(60, 160))
        ]
        self.histories = sorted((x for x in everyone if any(x)), key=lambda x: x.index(1))
        self.captures = [
            (visit, animal)
            for visit in range(self.visits)
            for animal in rng.sample(range(len(self.histories)), len(self.histories))
            if self.histories[animal][visit]
        ]
        self.caught = [sum(column) for column in zip(*self.histories, strict=True)]
        firsts = Counter(history.index(1) for history in self.histories)
        self.new = [firsts[visit] for visit in range(self.visits)]
        self.again = [n - u for n, u in zip(self.caught, self.new, strict=True)]
        self.labels, self.tags = self._labels(), self._tags()
        self.sexes = [rng.choice("MF") for _ in self.histories]
        self.lengths = [rng.randint(80, 400) for _ in self.histories]

    def _labels(self):
        start, step = date(2021, 6, 13), self.rng.choice([1, 2, 3])
        days = [start + timedelta(step * visit) for visit in range(self.visits)]
        if pattern := self.rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", None, None]):
            return [day.strftime(pattern) for day in days]
        return [visit + 1 for visit in range(self.visits)]

    def _tags(self):
        size, start = len(self.histories), self.rng.randint(1, 900)
        return self.rng.choice(
            [
                [start + animal for animal in range(size)],
                [f"K{start + animal:04}" for animal in range(size)],
                [f"3DD.{code:08X}" for code in self.rng.sample(range(16**8), size)],
            ]
        )

    def _idle(self, size, animals=None):
        """Up to three columns that have no part in the study."""
        rng = self.rng
        columns = [
            list(range(1, size + 1)),
            [round(rng.uniform(4, 25), 1) for _ in range(size)],
            rng.choices(["JB", "KLM", "RS"], k=size),
            rng.choices(["", "", "", "", "torn net", "rain later"], k=size),
        ]
        if animals is not None:
            columns += [
                [self.sexes[animal] for animal in animals],
                [self.lengths[animal] + rng.randint(-3, 3) for animal in animals],
                [rng.choice("ABCDE") + str(rng.randint(1, 8)) for _ in animals],
            ]
        return rng.sample(columns, rng.randint(1, 3))

    def _written(self, layout, roles, animals=None, catches=None, recaptures=None, **options):
        """`roles` pairs each column with its role."""
        columns = [column for _, column in roles]
        columns = [*columns, *self._idle(len(columns[0]), animals)]
        self.rng.shuffle(columns)
        headers = ["q" + "".join(self.rng.choices("zxjvw", k=6)) + x for x in "zxjvwkqbdf"]
        rows = [headers[: len(columns)], *zip(*columns, strict=True)]
        text = "\n".join(",".join(map(str, row)) for row in rows)
        again = sum(self.again) if recaptures is None else recaptures
        header_of, col = dict(zip(map(id, columns), headers, strict=False)), {}
        for role, column in roles:
            col[role] = ",".join(filter(None, [col.get(role), header_of[id(column)]]))
        options |= {"layout": layout, "col": col}
        return Written(text, sorted(catches or self.caught), again, options)

    def _capture_rows(self, layout, role, column, **options):
        when = [self.labels[visit] for visit, _ in self.captures]
        animals = [animal for _, animal in self.captures]
        return self._written(layout, [("visit", when), (role, column)], animals, **options)

    def log(self):
        return self._capture_rows("log", "tag", [self.tags[animal] for _, animal in self.captures])

    def catches(self):
        words = self.rng.choice([(0, 1), "NY", "NR", ("", "x"), ("new", "recap"), ("nein", "ja")])
        flags = [words[any(self.histories[a][:v])] for v, a in self.captures]
        return self._capture_rows("catches", "recaptured", flags, yes={"recaptured": str(words[1])})

    def history_columns(self):
        visits = [("history", column) for column in zip(*self.histories, strict=True)]
        return self._written("histories", [("tag", self.tags), *visits], range(len(self.histories)))

    def history_strings(self):
        strings = ["".join(map(str, history)) for history in self.histories]
        roles = [("tag", self.tags), ("history", strings)]
        return self._written("histories", roles, range(len(strings)))

    def history_counts(self):
        counts = Counter("".join(map(str, history)) for history in self.histories)
        roles = [("history", list(counts)), ("count", list(counts.values()))]
        return self._written("histories", roles)

    def visit_counts(self):
        roles = [("visit", self.labels), ("caught", self.caught), ("recaptured", self.again)]
        return self._written("visits", roles)

    def two_visits(self):
        first, second = self.caught[:2]
        roles = [("marked", [first]), ("caught", [second]), ("recaptured", [self.again[1]])]
        return self._written("two-visit", roles, None, self.caught[:2], self.again[1])

    def pass_rows(self):
        roles = [("visit", range(1, 4)), ("caught", self.new[:3])]
        return self._written("removal", roles, None, self.new[:3], 0)

    def pass_columns(self):
        roles = [("history", [catch]) for catch in self.new[:3]]
        return self._written("removal", roles, None, self.new[:3], 0)

    def removed_animals(self):
        passes = [history.index(1) + 1 for history in self.histories if any(history[:3])]
        return self._written("removal", [("visit", passes)], range(len(passes)), self.new[:3], 0)


LAYOUTS = [
    Survey.log,
    Survey.catches,
    Survey.history_columns,
    Survey.history_strings,
    Survey.history_counts,
    Survey.visit_counts,
    Survey.two_visits,
    Survey.pass_rows,
    Survey.pass_columns,
    Survey.removed_animals,
]
