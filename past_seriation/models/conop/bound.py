"""A lower bound on the penalty, by linear programming.

Number the nodes as in the best order found, and let f[a, b] be 1 if another order reverses a and
b. A toll is paid if any stop of its term comes first, which is linear in f. The f of an order have
no cycle of three: 0 ≤ f[a, b] + f[b, c] - f[a, c] ≤ 1 for a < b < c. Fractions are allowed, and
inequalities and their variables are added only once a solution breaks them.
"""

from collections.abc import Iterator

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.models.conop.problem import NO_NODE, Terms

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

#: Past these sizes the programme would not fit in memory, let alone be solved.
_MOST_NODES, _MOST_TRIPLES = 5000, 8_000_000
_SLACK = 1e-4
_ROWS_PER_ROUND = 6000
_ITERATIONS_PER_STEP = 1000
_FIXED = -1


def rising_bounds(terms: Terms, rules: NDArray[np.int32], rank: Indices) -> Iterator[float]:
    """Bounds that never fall, several times a second, until the programme is solved.

    `rank` is the nodes' best known order. It steers the work, and does not affect the validity.
    """
    tolls = np.abs(terms.toll - terms.toll_end)
    triples = int(tolls @ np.diff(terms.term_start)[terms.term])
    if not triples or triples > _MOST_TRIPLES or len(rank) > _MOST_NODES:
        return
    relaxation, bound = _Relaxation(terms, rules, rank), 0.0
    step = _common_step(relaxation.price)
    while relaxation.add_broken_rows():
        yield bound
        solved = False
        while not solved:
            solved = relaxation.programme.advance()
            value = relaxation.programme.dual_bound()
            # Every penalty is a whole number of steps.
            bound = max(bound, float(np.ceil(value / step - 1e-6) * step) if step else value)
            yield bound


def _common_step(prices: Floats) -> float:
    """The greatest common divisor of the prices, or 0 if they have more than six decimals."""
    scaled = np.unique(prices) * 1e6
    if not len(scaled) or scaled.max() > 1e14 or np.abs(scaled - scaled.round()).max() > 1e-3:
        return 0.0
    return float(np.gcd.reduce(scaled.round().astype(np.int64))) / 1e6


def _spans(counts: NDArray[np.integer]) -> tuple[Indices, Indices]:
    """For items with these counts of parts: each part's item, and its place in that item."""
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]


class _Programme:
    """Minimise cost · v over 0 ≤ v ≤ 1 with rows · v ≥ least. Variables are named by keys."""

    def __init__(self) -> None:
        self.keys, self._cost, self._least = np.empty(0, np.intp), np.empty(0), np.empty(0)
        self._rows = sparse.csr_array((0, 0))
        self._solver = highspy.Highs()
        for option, value in (
            ("output_flag", False),
            ("presolve", "off"),
            ("simplex_iteration_limit", _ITERATIONS_PER_STEP),
        ):
            self._solver.setOptionValue(option, value)

    def add(self, keys: Indices, factors: Floats, least: Floats, costs: Floats) -> None:
        """Add rows of keys and factors. Keys below len(costs) cost that; _FIXED stands for 0."""
        new = np.setdiff1d(keys, np.append(self.keys, _FIXED))
        cost = np.append(costs, 0)[np.minimum(new, len(costs))]
        none = np.empty(0, np.int32)
        self._solver.addCols(len(new), cost, 0 * cost, 0 * cost + 1, 0, none, none, np.empty(0))
        self.keys, self._cost = np.r_[self.keys, new], np.r_[self._cost, cost]
        row, place = np.nonzero(keys != _FIXED)
        by_key = np.argsort(self.keys)
        column = by_key[np.searchsorted(self.keys[by_key], keys[row, place])]
        rows = sparse.csr_array((factors[row, place], (row, column)), (len(keys), len(self.keys)))
        most = np.full(len(keys), highspy.kHighsInf)
        self._solver.addRows(len(keys), least, most, rows.nnz, rows.indptr, rows.indices, rows.data)
        self._rows.resize((len(self._least), len(self.keys)))
        self._rows = sparse.vstack([self._rows, rows], "csr")
        self._least = np.r_[self._least, least]

    def advance(self) -> bool:
        """Take some steps of the dual simplex method. True once there are no more to take."""
        self._solver.run()
        return bool(self._solver.getModelStatus() != highspy.HighsModelStatus.kIterationLimit)

    def values(self) -> Floats:
        return np.array(self._solver.getSolution().col_value)

    def dual_bound(self) -> float:
        """By weak duality any multipliers ≥ 0 give a bound, so no tolerance can make it false."""
        multipliers = np.maximum(0, self._solver.getSolution().row_dual)
        reduced = self._cost - self._rows.T @ multipliers
        return float(self._least @ multipliers + np.minimum(reduced, 0).sum())


class _Relaxation:
    """The first keys name the payments, one for each toll of each entry. The rest name pairs."""

    def __init__(self, terms: Terms, rules: NDArray[np.int32], rank: Indices) -> None:
        self.programme, self._size = _Programme(), len(rank)
        self._rng = np.random.default_rng(0)
        chain = np.repeat(np.arange(len(terms.chain_start) - 1), np.diff(terms.chain_start))
        chain = chain[np.argsort(rank)]
        self._fixed = chain[:, None] == chain
        self._fixed[rank[rules[:, 0]], rank[rules[:, 1]]] = True
        entry, steps = _spans(np.abs(terms.toll - terms.toll_end))
        toll = terms.toll[entry] - terms.sign[terms.term[entry]] * steps
        price = terms.weight[entry] * terms.gap[toll]
        entry, toll, self.price = entry[price > 0], toll[price > 0], price[price > 0]
        term = terms.term[entry]
        payment, place = _spans(np.diff(terms.term_start)[term])
        other = terms.term_start[term[payment]] + place
        used = (other != entry[payment]) & (terms.stop[other] != NO_NODE)
        self._payment = payment[used]
        stop_at, toll_at = rank[terms.stop[other[used]]], rank[toll[self._payment]]
        self._pair = np.minimum(stop_at, toll_at) * len(rank) + np.maximum(stop_at, toll_at)
        self._paid_now = terms.sign[term[self._payment]] * (toll_at - stop_at) > 0

    def add_broken_rows(self) -> bool:
        """Add the inequalities that the present solution breaks most. False if it breaks none."""
        keys, values, n_payments = self.programme.keys, self.programme.values(), len(self.price)
        paid, flipped = np.zeros(n_payments), np.zeros((self._size, self._size), np.float32)
        paid[keys[keys < n_payments]] = values[keys < n_payments]
        flipped.flat[keys[keys >= n_payments] - n_payments] = values[keys >= n_payments]
        rows = [self._unpaid(paid, flipped), *self._cycles(flipped)]
        keys, factors, least = (np.concatenate(part) for part in zip(*rows, strict=True))
        if len(keys):
            self.programme.add(keys, factors, least, self.price)
        return bool(len(keys))

    def _key(self, pair: Indices) -> Indices:
        return np.where(self._fixed.flat[pair], _FIXED, pair + len(self.price))

    def _unpaid(self, paid: Floats, flipped: NDArray[np.float32]) -> tuple[Indices, Floats, Floats]:
        """For each payment, the row of the stop that most surely comes before its toll."""
        flip = flipped.ravel()[self._pair]
        lack = np.where(self._paid_now, 1 - flip, flip) - paid[self._payment]
        broken = np.flatnonzero(lack > _SLACK)
        apart = np.abs(self._pair[broken] % self._size - self._pair[broken] // self._size)
        broken = broken[np.lexsort((-apart, -lack[broken], self._payment[broken]))]
        broken = broken[np.diff(self._payment[broken], prepend=-1) > 0]
        now = self._paid_now[broken]
        keys = [self._payment[broken], self._key(self._pair[broken]), np.full(len(now), _FIXED)]
        factors = [np.ones(len(now)), np.where(now, 1.0, -1.0), np.zeros(len(now))]
        return np.column_stack(keys), np.column_stack(factors), now.astype(float)

    def _cycles(self, flipped: NDArray[np.float32]) -> Iterator[tuple[Indices, Floats, Floats]]:
        """For reversed pairs, the most broken rows of three nodes."""
        pairs = self._rng.permutation(np.argwhere(flipped > _SLACK))
        # before[a, b] is how far a comes before b. A cycle's three sum to more than 2.
        before = np.triu(1 - flipped, 1) + flipped.T
        after, found = np.ascontiguousarray(before.T), 0
        for start in range(0, len(pairs), 1000):
            a, b = pairs[start : start + 1000].T
            excess = before[b, a, None] + before[a] + after[b] - 2
            broken = excess > _SLACK
            # A cycle through a fixed pair has fewer ways to be mended, so it is preferred.
            merit = excess + 0.5 * (self._fixed[a] | self._fixed[b])
            merit += 0.1 * self._rng.random(self._size, np.float32)
            c = np.where(broken, merit, -1).argmax(axis=1)
            low, middle, high = np.unique(np.sort([a, b, c], 0)[:, broken.any(axis=1)], axis=1)
            sides = np.column_stack([low, middle, low]) * self._size + np.c_[middle, high, high]
            too_large = flipped.ravel()[sides] @ [1, 1, -1] > 1
            sign = np.where(too_large, -1.0, 1.0)
            yield self._key(sides), sign[:, None] * [1, 1, -1], np.minimum(sign, 0)
            if (found := found + len(low)) >= _ROWS_PER_ROUND:
                return
