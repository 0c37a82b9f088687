"""Times the effects of all parameters of the hub, against the solve that they follow."""

from common import HUB, conclude, timed

TARGET = 0.5


def main() -> None:
    met = True
    for horizon in (720, 2190, 8760):
        solves, runs = [], []
        for _ in range(3):
            solves.append(timed("solve", HUB, "--horizon", horizon)[0])
            runs.append(timed("sensitivity", HUB, "--horizon", horizon))
        solve, both = min(solves), min(run[0] for run in runs)
        count, share = len(runs[0][1]["parameters"]), both / solve - 1
        print(f"T = {horizon}: solve {solve:.2f} s, with {count} parameters {both:.2f} s: {share:.2f} of a solve more")
        met &= share <= TARGET
    conclude(met)


if __name__ == "__main__":
    main()
