"""Times `explain`, repairs included, on the hub with a fault, against a solve of the sound model."""

import tempfile
from pathlib import Path

from common import HUB, conclude, fastest, hub_text, timed

# Each fault follows the statement that it is filed under.
FAULTS = {
    "electricity[t] <= capacity_factor_PV[t] * capacity;": "electricity[216] >= 1;",
    "electricity[t] <= capacity_factor_wind[t] * capacity;": "electricity[212] >= 600;",
    "hydrogen_stored[t] <= capacity_stock;": "hydrogen_stored[212] <= -1;",
    "methane[t] <= methane[t-1] + ramp_rate_up * capacity;": "methane[212] >= methane[211] + 1;",
    "water_stored[t] <= capacity_stock;": "water_stored[213] >= water_stored[212] + capacity_flow + 1;",
    # This one forces a capacity to zero, and so conflicts with the demand of the whole horizon.
    "electricity_out[t] == efficiency_HVDC * electricity_in[t];": "electricity_in[212] <= 0;",
}
NO_ROOM = ("--set=WIND_PLANTS.max_capacity=1", "--set=SOLAR_PV_PLANTS.max_capacity=1")
TARGET = 10


def too_little_room(horizon: int) -> bool:
    normal = fastest(3, "solve", HUB, "--horizon", horizon)[0]
    seconds, report = fastest(3, "explain", HUB, "--horizon", horizon, *NO_ROOM)
    repairs = len(report["repairs"])
    print(
        f"too little room, T = {horizon}: {repairs} repairs in {seconds:.2f} s, {seconds / normal:.1f} times the solve"
    )
    return repairs > 0 and seconds <= TARGET * normal


def main() -> None:
    normal = fastest(3, "solve", HUB, "--horizon", 720)[0]
    print(f"solve: {normal:.2f} s")
    text = hub_text()
    met = too_little_room(168) & too_little_room(720)
    with tempfile.TemporaryDirectory() as folder:
        for anchor, fault in FAULTS.items():
            path = Path(folder) / "hub.txt"
            path.write_text(text.replace(anchor, f"{anchor}\n{fault}", 1), encoding="utf-8")
            seconds, report = timed("explain", path, "--horizon", 720, "--time-limit", 60)
            rows = sum(len(entry["indices"]) or 1 for entry in report["conflict"])
            print(f"{fault:62} {rows:5} rows in {seconds:.2f} s, {seconds / normal:.1f} times the solve", flush=True)
            met &= report["minimal"] and seconds <= TARGET * normal
    conclude(met)


if __name__ == "__main__":
    main()
