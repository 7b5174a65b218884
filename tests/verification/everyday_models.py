"""Models as people write them, with a big M, and their optima by enumeration."""

import random
from fractions import Fraction
from itertools import combinations, permutations, product
from typing import NamedTuple

from deap_fuzzy import LinearProblem


class Case(NamedTuple):
    problem: LinearProblem
    optimum: float
    best: dict  # an optimal plan
    worse: dict | None  # the next best plan of those enumerated
    cheat: dict  # a plan that breaks a row with an M in it


def _case(problem, plans, cheat):
    """`plans` are pairs of an exact cost and a plan."""
    plans = sorted(plans, key=lambda pair: pair[0])
    worse = next((plan for cost, plan in plans if cost > plans[0][0]), None)
    return Case(problem, float(plans[0][0]), _floats(plans[0][1]), _floats(worse), _floats(cheat))


def _floats(plan):
    return plan and {name: float(value) for name, value in plan.items()}


def schedule(seed, big):
    """Jobs with release times share one machine. The start times may be whole, or unbounded."""
    rng = random.Random(seed)
    jobs, whole = range(rng.randint(2, 5)), rng.random() < 0.3
    step = Fraction(1) if whole else Fraction(1, rng.choice([4, 10, 100]))
    length = [step * rng.randint(1, 90) for _ in jobs]
    release = [step * rng.randint(0, 40) for _ in jobs]
    weight = [rng.randint(1, 5) for _ in jobs]
    horizon = rng.choice([None, float(sum(length) + max(release))])
    by_makespan = rng.random() < 0.4

    problem = LinearProblem("schedule")
    kind = "integer" if whole else "continuous"
    start = [problem.add_variable(f"s{j}", float(release[j]), horizon, kind) for j in jobs]
    for i, j in combinations(jobs, 2):
        first = problem.add_variable(f"y{i}{j}", type="binary")
        problem += start[i] + float(length[i]) <= start[j] + big * (1 - first)
        problem += start[j] + float(length[j]) <= start[i] + big * first
    if by_makespan:
        end = problem.add_variable("end")
        for j in jobs:
            problem += start[j] + float(length[j]) <= end
        problem.minimize(end, "cost")
    else:
        problem.minimize(sum(weight[j] * (start[j] + float(length[j])) for j in jobs), "cost")

    def planned(sequence, overlap=0):
        plan, now = {}, None
        for j in sequence:
            plan[f"s{j}"] = release[j] if now is None else max(now, release[j])
            now = plan[f"s{j}"] + length[j]
        if overlap:
            plan[f"s{sequence[0]}"] = plan[f"s{sequence[1]}"] - length[sequence[0]] + overlap
        for i, j in combinations(jobs, 2):
            plan[f"y{i}{j}"] = sequence.index(i) < sequence.index(j)
        if by_makespan:
            return now, plan | {"end": now}
        return sum(weight[j] * (plan[f"s{j}"] + length[j]) for j in jobs), plan

    cheat = planned(tuple(jobs), overlap=step)[1]
    return _case(problem, map(planned, permutations(jobs)), cheat)


def fixed_charge(seed, big):
    """Open some depots, and serve each customer from them."""
    rng = random.Random(seed)
    depots, customers = range(rng.randint(2, 4)), range(rng.randint(2, 4))
    demand = [Fraction(rng.randint(1, 400), rng.choice([1, 10])) for _ in customers]
    charge = [rng.randint(20, 900) for _ in depots]
    price = [[Fraction(rng.randint(50, 900), 100) for _ in customers] for _ in depots]
    exactly = rng.random() < 0.5

    problem = LinearProblem("depots")
    opened = [problem.add_variable(f"open{d}", type="binary") for d in depots]
    flow = [[problem.add_variable(f"f{d}{c}") for c in customers] for d in depots]
    for d in depots:
        problem += sum(flow[d]) <= big * opened[d]
    for c in customers:
        served = sum(flow[d][c] for d in depots)
        problem += served == float(demand[c]) if exactly else served >= float(demand[c])
    shipping = sum(float(price[d][c]) * flow[d][c] for d in depots for c in customers)
    problem.minimize(shipping + sum(charge[d] * opened[d] for d in depots), "cost")

    def planned(flags):
        plan = {f"open{d}": flags[d] for d in depots}
        cost = sum(charge[d] for d in depots if flags[d])
        for c in customers:
            nearest = min((d for d in depots if flags[d]), key=lambda d: price[d][c])
            plan |= {f"f{d}{c}": demand[c] * (d == nearest) for d in depots}
            cost += price[nearest][c] * demand[c]
        return cost, plan

    plans = [planned(flags) for flags in product((0, 1), repeat=len(depots)) if any(flags)]
    return _case(problem, plans, plans[0][1] | {"f00": Fraction(1, 100)})


def lot_sizing(seed, big):
    """Wagner and Whitin's: a set-up in each period that makes anything, and a cost for stock."""
    rng = random.Random(seed)
    periods = range(rng.randint(3, 7))
    demand = [Fraction(rng.randint(1, 300), rng.choice([1, 1, 10])) for _ in periods]
    setup, holding = rng.randint(30, 400), Fraction(rng.randint(10, 250), 100)

    problem, costs, before = LinearProblem("lots"), [], 0
    for t in periods:
        made, stock = problem.add_variable(f"make{t}"), problem.add_variable(f"stock{t}")
        ready = problem.add_variable(f"setup{t}", type="binary")
        problem += before + made - stock == float(demand[t])
        problem += made <= big * ready
        costs.append(setup * ready + float(holding) * stock)
        before = stock
    problem.minimize(sum(costs), "cost")

    def planned(flags):
        plan, needed, cost = {}, 0, 0
        for t in reversed(periods):
            cost += setup * flags[t] + holding * needed
            plan |= {f"stock{t}": needed, f"setup{t}": flags[t]}
            needed += demand[t]
            plan[f"make{t}"], needed = (needed, 0) if flags[t] else (0, needed)
        return cost, plan

    plans = [planned((1, *flags)) for flags in product((0, 1), repeat=len(periods) - 1)]
    return _case(problem, plans, plans[0][1] | {"setup0": 0})


def minimum_lots(seed, big):
    """Buy nothing from a supplier, or at least its minimum lot."""
    rng = random.Random(seed)
    suppliers, demand = range(rng.randint(2, 5)), Fraction(rng.randint(100, 3000), 10)
    least = [rng.randint(20, 400) for _ in suppliers]
    price = [Fraction(rng.randint(100, 999), 100) for _ in suppliers]

    problem = LinearProblem("suppliers")
    bought = [problem.add_variable(f"buy{s}") for s in suppliers]
    for s in suppliers:
        used = problem.add_variable(f"use{s}", type="binary")
        problem += bought[s] >= least[s] * used
        problem += bought[s] <= big * used
    problem += sum(bought) >= float(demand)
    problem.minimize(sum(float(price[s]) * bought[s] for s in suppliers), "cost")

    def planned(flags):
        amounts = [least[s] * flags[s] for s in suppliers]
        cheapest = min((s for s in suppliers if flags[s]), key=price.__getitem__)
        amounts[cheapest] += max(0, demand - sum(amounts))
        plan = {f"buy{s}": amounts[s] for s in suppliers} | {f"use{s}": flags[s] for s in suppliers}
        return sum(price[s] * amounts[s] for s in suppliers), plan

    plans = [planned(flags) for flags in product((0, 1), repeat=len(suppliers)) if any(flags)]
    return _case(problem, plans, plans[0][1] | {"buy0": Fraction(1, 100)})


def money(seed, big):
    """Projects of up to about `big`, priced to the cent, and a budget that one set just misses."""
    rng = random.Random(seed)
    projects = range(rng.randint(4, 9))
    price = [Fraction(rng.randint(int(10 * big), int(100 * big)), 100) for _ in projects]
    gain = [cost + Fraction(rng.randint(0, int(5 * big)), 100) for cost in price]
    tempting = [p % 2 for p in projects]
    budget = sum(price[1::2]) - Fraction(1, 100)
    with_cash = rng.random() < 0.5

    problem = LinearProblem("projects")
    taken = [problem.add_variable(f"take{p}", type="binary") for p in projects]
    spent = sum(float(price[p]) * taken[p] for p in projects)
    if with_cash:
        problem += spent + problem.add_variable("cash") == float(budget)
    else:
        problem += spent <= float(budget)
    problem.minimize(sum(-float(gain[p]) * taken[p] for p in projects), "cost")

    def planned(flags):
        left = budget - sum(price[p] * flags[p] for p in projects)
        plan = {f"take{p}": flags[p] for p in projects} | {"cash": max(left, 0)}
        return -sum(gain[p] * flags[p] for p in projects), plan, left

    plans = map(planned, product((0, 1), repeat=len(projects)))
    return _case(problem, [plan[:2] for plan in plans if plan[2] >= 0], planned(tempting)[1])


FAMILIES = [schedule, fixed_charge, lot_sizing, minimum_lots, money]
