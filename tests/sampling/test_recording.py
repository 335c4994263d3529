import numpy as np
import pytest

from past_seriation.sampling.protocol import Draw
from past_seriation.sampling.recording import DrawLog, gathered


def draw(number):
    rank = np.roll(np.arange(5), number)
    return Draw(rank=rank, scalars={"c": number / 7}, origination=rank[:2], extinction=rank[:2] + 1)


@pytest.mark.parametrize("counts", [(1, 1), (32, 32), (70, 33), (31, 100)])
def test_chains_give_their_draws_in_order_and_as_many_as_the_slowest_has(counts):
    logs = [DrawLog(100) for _ in counts]
    for chain, count in enumerate(counts):
        for number in range(count):
            logs[chain].add(draw(number + chain))
    draws = gathered(logs)
    numbers = np.arange(min(counts)) + np.arange(2)[:, None]
    assert np.array_equal(draws.scalars["c"], numbers / 7)
    assert np.array_equal(draws.rank, (np.arange(5) - numbers[..., None]) % 5)
    assert np.array_equal(draws.ranges.extinction, draws.rank[..., :2] + 1)
