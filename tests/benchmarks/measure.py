import os
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

from tests.support.front import SHARED

SQL = SHARED / "corpus/ronsavage__SQL__sql-2016.ebnf"
CHECK = [sys.executable, "-m", "grammar_ls", "check"]


class Cost(NamedTuple):
    milliseconds: float
    megabytes: float
    status: int


def side_by_side(commands, rounds, is_processor_time=False, statuses=()):
    """The median cost of each whole process. They take turns, so that a busy spell slows them all."""
    costs = [[_cost(command, is_processor_time, statuses) for command in commands] for _ in range(rounds)]
    return [Cost(*map(statistics.median, zip(*column, strict=True))) for column in zip(*costs, strict=True)]


def _cost(command, is_processor_time, statuses):
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode in (statuses or ((0, 1) if command[: len(CHECK)] == CHECK else (0,))), command
    seconds = usage.ru_utime + usage.ru_stime if is_processor_time else time.perf_counter() - start
    return Cost(seconds * 1000, usage.ru_maxrss / 1024, process.returncode)


def percentile(values, rank):
    return statistics.quantiles(values, n=100, method="inclusive")[rank - 1]


def row(measure, figure, rival, baseline, target, unit="ms"):
    ratio = figure / baseline
    verdict = f"{target:g} | {'yes' if ratio <= target else 'no'}" if target else " | "
    return f"| {measure} | {figure:,.0f} {unit} | {rival}: {baseline:,.0f} {unit} | {ratio:.3g} | {verdict} |"
