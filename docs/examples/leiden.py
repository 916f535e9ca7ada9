"""Leiden communities of the event counts, as a command of a netpp study.

Maximises modularity (Traag, Waltman and van Eck 2019) on the undirected graph
whose weights are log(1 + count). It chooses the number of communities itself.
"""

import csv
import json
import math
import random
import sys
import time
from collections import Counter
from pathlib import Path

import igraph  # type: ignore[import]


def count_events(path: Path) -> Counter[tuple[int, int]]:
    """Count the events between each two nodes, in either direction."""
    counts: Counter[tuple[int, int]] = Counter()
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            i, j = int(row["sender"]), int(row["receiver"])
            counts[min(i, j), max(i, j)] += 1
    return counts


def main(folder: Path) -> None:
    """Read the problem in the folder, and write the labels there."""
    problem = json.loads((folder / "problem.json").read_text())
    random.seed(problem["seed"])  # igraph draws from Python's generator
    counts = count_events(folder / "events.csv")

    began = time.perf_counter()
    graph = igraph.Graph(n=problem["nodes"], edges=list(counts))
    weights = [math.log1p(count) for count in counts.values()]
    labels: list[int] = graph.community_leiden(
        objective_function="modularity", weights=weights, n_iterations=10
    ).membership
    seconds = time.perf_counter() - began

    with (folder / "labels.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("node", "community"), *enumerate(labels)])
    timing = json.dumps({"fit_seconds": seconds})
    (folder / "parameters.json").write_text(timing)


if __name__ == "__main__":
    main(Path(sys.argv[-1]))
