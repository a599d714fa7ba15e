"""Writes a MATPOWER case, and pandapower's DC flows in it, to compare with `fettler flow`."""

import argparse
import logging
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandapower as pp
import pandapower.networks
from pandapower.converter.pypower import from_ppc, to_ppc
from pandapower.pypower.idx_brch import BR_B, BR_R, F_BUS, T_BUS
from pandapower.pypower.idx_bus import BASE_KV, BUS_I
from pandapower.pypower.idx_gen import GEN_BUS, GEN_STATUS, MBASE

# The columns that MATPOWER requires. Those that pandapower adds mean something else to it.
WIDTHS = {"bus": 13, "gen": 10, "branch": 13}


def export(name: str) -> str:
    net = getattr(pandapower.networks, name)()
    # The T model would fold each magnetising branch into the series reactance.
    case = to_ppc(net, calculate_voltage_angles=True, trafo_model="pi", init="flat", mode="pf")
    tables = {table: case[table][:, :width].real.copy() for table, width in WIDTHS.items()}
    # MATPOWER counts buses from 1.
    tables["bus"][:, BUS_I] += 1
    tables["gen"][:, GEN_BUS] += 1
    tables["branch"][:, [F_BUS, T_BUS]] += 1
    # pandapower leaves a machine's base as NaN where MATPOWER defaults to the system's.
    tables["gen"][np.isnan(tables["gen"][:, MBASE]), MBASE] = case["baseMVA"]

    lines = [f"function mpc = {name}", "mpc.version = '2';", f"mpc.baseMVA = {case['baseMVA']};"]
    for table, rows in tables.items():
        lines.append(f"mpc.{table} = [")
        lines += ["".join(f"\t{value:.17g}" for value in row) + ";" for row in rows]
        lines.append("];")
    return "\n".join(lines) + "\n"


def parse(text: str) -> dict[str, Any]:
    """pandapower's own reader of .m files needs a further package."""
    text = re.sub(r"%.*", "", text)

    def field(name: str, pattern: str) -> str:
        found = re.search(rf"mpc\.{name}\s*=\s*{pattern}", text)
        if found is None:
            raise SystemExit(f"the case has no mpc.{name}")
        return found[1]

    case: dict[str, Any] = {"baseMVA": float(field("baseMVA", r"([^;\s]+)"))}
    for table in WIDTHS:
        rows = field(table, r"\[([^]]*)\]").replace(",", " ").replace(";", "\n")
        case[table] = np.loadtxt(rows.splitlines(), ndmin=2)
    return case


def flows(case: dict[str, Any]) -> list[float]:
    bus, branch = case["bus"].copy(), case["branch"].copy()
    # The converter puts a tap and a shift at the end of higher voltage, and MATPOWER at the from
    # end. With one voltage they are the same end, and per-unit flows do not depend on it.
    bus[:, BASE_KV] = 100
    # A DC flow ignores both, but a transformer's reactance would be rebuilt from them.
    branch[:, [BR_R, BR_B]] = 0
    # The converter makes the first generator at the reference bus the slack, even if it is off.
    gen = case["gen"][case["gen"][:, GEN_STATUS] > 0]
    net = from_ppc({"baseMVA": case["baseMVA"], "bus": bus, "gen": gen, "branch": branch})
    pp.rundcpp(net, trafo_model="pi")
    at_from_end = {"line": net.res_line.p_from_mw, "trafo": net.res_trafo.p_hv_mw}
    return [
        float(at_from_end[row.element_type].at[int(row.element)])
        for row in net._from_ppc_lookups["branch"].itertuples()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", help="a MATPOWER .m file, or a name in pandapower.networks")
    parser.add_argument("out_dir", type=Path)
    arguments = parser.parse_args()
    # It warns of transformers between equal voltages, which are intended, and of missing numba.
    logging.getLogger("pandapower").setLevel(logging.ERROR)

    if Path(arguments.case).is_file():
        content = Path(arguments.case).read_bytes()
    elif callable(getattr(pandapower.networks, arguments.case, None)):
        content = export(arguments.case).encode()
    else:
        parser.error(f"{arguments.case} is neither a file nor a case of pandapower.networks")

    # Solving what is written, and not the net it came from, gives both programs the same numbers.
    case = parse(content.decode(errors="replace"))
    rows = [
        f"{branch[F_BUS]:.0f},{branch[T_BUS]:.0f},{flow!r}\n"
        for branch, flow in zip(case["branch"], flows(case), strict=True)
    ]
    arguments.out_dir.mkdir(parents=True, exist_ok=True)
    (arguments.out_dir / "case.m").write_bytes(content)
    (arguments.out_dir / "flows.csv").write_text("from,to,flow_mw\n" + "".join(rows))


if __name__ == "__main__":
    main()
