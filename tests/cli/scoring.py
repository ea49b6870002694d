"""Compares fronts given as (energy, error) pairs."""
import csv
import math
import statistics


def read_front(path):
    with open(path, newline="") as file:
        return [(float(row["energy_fj"]), float(row["error"])) for row in csv.DictReader(file)]


def points_of(front):
    return [(point["energy_fj"], point["error"][front["metric"]]) for point in front["points"]]


def cost_of(points, target):
    return min([energy for energy, error in points if error <= target * (1 + 1e-9)], default=math.inf)


def energy_excess(points, best):
    """Mean and worst extra energy, in percent, at best's least error and at 64 errors spread evenly in log error."""
    logs = [math.log(error) for _, error in best if error > 0]
    targets = [math.exp(min(logs) + (max(logs) - min(logs)) * (step + 0.5) / 64) for step in range(64)]
    targets.append(min(error for _, error in best))
    excess = [100 * (cost_of(points, target) / cost_of(best, target) - 1) for target in targets]
    return statistics.fmean(excess), max(excess)
