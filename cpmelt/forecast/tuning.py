"""The forecast's numbers, chosen on generated streams. Costs change little near any of them."""

# Rates

CHANGE_WEEKS = 60
"""How long a grade's rate is taken to last."""
PRIOR_ORDERS, PRIOR_WEEKS = 0.5, 3.0
"""Before any evidence a grade is thought rare, and the open book counts as so many weeks."""
DISCOUNT, BOOK_DISCOUNT = 0.4, 0.6
"""Taken off a grade's count of orders, since most grades that were seen once are rare ones."""

# The worth of waiting

SAMPLED_ORDERS, POOLED_ORDERS = 16, 1.0
"""So many orders stand for a grade's. The other grades' together count as one more of its own."""
CELLS_A_HEAT, MOST_SPLITS, MOST_STEPS_A_WEEK = 32, 4, 6
"""How finely loads, the parts of an order and a busy grade's week are told apart."""
WEEKS, OVERDUE_WEEKS = 6, 2
"""More weeks in hand add nothing. Past its week, a melt is seen to wait so many more if it pays."""
WEEKS_IN_VIEW = 12
"""Later weeks are planned as if no order came."""
ROUNDS = 4
"""An order's own worth depends on the table that it helps to make. This many passes settle it."""
HEAT_TOLL, TOLL_POWER, LEAST_TOLL = 0.6, 5, 0.001
"""A later heat costs this many late weeks of its pieces, times the shop's load to this power.

It is at least a share of an empty heat, so that nothing waits without a reason.
"""
MOST_WEEKS_LATE = 6
"""No ingot waits for an order that would make it later than this."""
