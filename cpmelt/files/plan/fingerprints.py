"""Telling that a saved plan, and the problem that it was proven for, are still the same."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from hashlib import sha256

from cpmelt.files.plan.records import details
from cpmelt.files.shop.record import shop_record
from cpmelt.orders.situation import Proof
from heuristics.problem import Plan, Problem, Result
from heuristics.problem.amounts import thousandths


def _digest(*parts: object) -> str:
    return sha256(repr(parts).encode(errors="replace")).hexdigest()[:24]


def plan_fingerprint(plan: Plan) -> str:
    pours = (
        (p.ingot.id, w.number, m.heats, m.grade, p.plate or "", *filter(None, [m.furnace]))
        for w, m, p in plan.pours()
    )
    return _digest(sorted(pours), sorted(held.ingot.id for held in plan.held))


def proof_of(result: Result) -> Proof | None:
    """One period's objective is no cost, and a saved plan is read for its cost."""
    if result.bound is None or result.method.startswith("week ("):
        return None
    proof = Proof(result.bound, result.unavoidable_waste)
    return replace(proof, fingerprint=_fingerprint(proof, result))


def with_proof(result: Result, proof: Proof | None) -> Result:
    """What a file says is proven holds only while all that it was proven for is unchanged."""
    if proof is None or not result.audit.ok or _fingerprint(proof, result) != proof.fingerprint:
        return result
    return replace(result, bound=proof.bound, unavoidable_waste=proof.unavoidable_waste)


def _fingerprint(proof: Proof, result: Result) -> str:
    problem = result.problem
    book = [
        (i.id, details(i), [limit.covers(i) for limit in problem.shop.limits])
        for i in sorted(problem.pieces, key=lambda ingot: ingot.id)
    ]
    rules = problem.max_waste, problem.consolidate, problem.first_period
    costs = problem.costs
    prices = costs.waste, costs.late, costs.substitution, Decimal(0)
    # Only where they are in use, so that a proof from before these options still holds.
    early = [(problem.max_early, costs.early)] * bool(costs.early or problem.max_early is not None)
    claim = str(proof.bound), str(proof.unavoidable_waste)
    plan = plan_fingerprint(result.plan)
    return _digest(
        book, shop_record(problem.shop), rules, prices, plan, claim, *early, *_more(problem)
    )


def _more(problem: Problem) -> Iterator[object]:
    """What only a plan in format 2 depends on."""
    shop = problem.shop
    if problem.stock:
        yield thousandths(problem.costs.stock_price)
    if shop.start:
        yield shop.start
    if any(limit.each or limit.lasts for limit in shop.limits):
        yield sorted((piece.id, shop.holds(piece)) for piece in problem.pieces)
        yield sorted(
            each for each in problem.moulds().added.items() if each[0][1] >= problem.first_period
        )
