"""The forecast's numbers, chosen on generated streams. Costs change little near any of them."""

# Rates

CHANGE_PERIODS = 60
"""How long a grade's rate is taken to last."""
PRIOR_ORDERS, PRIOR_PERIODS = 0.5, 3.0
"""Before any evidence a grade is thought rare, and the open book counts as so many periods."""
DISCOUNT, BOOK_DISCOUNT = 0.4, 0.6
"""Taken off a grade's count of orders, since most grades that were seen once are rare ones."""

# The worth of waiting

SAMPLED_ORDERS, POOLED_ORDERS = 16, 1.0
"""So many orders stand for a grade's. The other grades' together count as one more of its own."""
CELLS_A_HEAT, MOST_SPLITS, MOST_STEPS_A_PERIOD = 32, 4, 6
"""How finely loads, the parts of an order and a busy grade's period are told apart."""
PERIODS, OVERDUE_PERIODS = 6, 2
"""More periods in hand add nothing.

Past its period, a melt is seen to wait so many more if it pays.
"""
PERIODS_IN_VIEW = 12
"""Later periods are planned as if no order came."""
ROUNDS = 4
"""An order's own worth depends on the table that it helps to make. This many passes settle it."""
HEAT_TOLL, TOLL_POWER, LEAST_TOLL = 0.6, 5, 0.001
"""A later heat costs this many late periods of its pieces, times the shop's load to this power.

It is at least a share of an empty heat, so that nothing waits without a reason.
"""
MOST_PERIODS_LATE = 6
"""No ingot waits for an order that would make it later than this."""
