"""Builds the state space of philosophers.toml with SNAKES, and prints the cost."""

import json
import sys
import time
from typing import Any

from snakes.nets import Expression, MultiArc, PetriNet, Place, StateGraph, Transition, Variable


def philosophers(count: int) -> Any:
    net = PetriNet("philosophers")
    for name in ("thinking", "forks"):
        net.add_place(Place(name, range(1, count + 1)))
    for name in ("waiting", "eating"):
        net.add_place(Place(name))
    right = f"p % {count} + 1"

    net.add_transition(Transition("take_left"))
    net.add_input("thinking", "take_left", Variable("p"))
    net.add_input("forks", "take_left", Variable("p"))
    net.add_output("waiting", "take_left", Variable("p"))

    net.add_transition(Transition("take_right", Expression(f"f == {right}")))
    net.add_input("waiting", "take_right", Variable("p"))
    net.add_input("forks", "take_right", Variable("f"))
    net.add_output("eating", "take_right", Variable("p"))

    net.add_transition(Transition("finish"))
    net.add_input("eating", "finish", Variable("p"))
    net.add_output("thinking", "finish", Variable("p"))
    net.add_output("forks", "finish", MultiArc([Variable("p"), Expression(right)]))
    return net


def main() -> None:
    graph = StateGraph(philosophers(int(sys.argv[1])))
    started = time.perf_counter()
    graph.build()
    print(json.dumps({"seconds": time.perf_counter() - started, "markings": len(graph)}))


if __name__ == "__main__":
    main()
