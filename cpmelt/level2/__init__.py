"""The exact Level II: one CP-SAT model forms a period's heats and allots its plates."""

from cpmelt.level2.solver import ExactLevel2

__all__ = ["ExactLevel2"]
