"""The planner's options, each declared once. Flags, keywords and the shop file's keys follow."""

from cpmelt.options.chosen import Options
from cpmelt.options.declared import KEYWORDS, OPTIONS, RECORDED, Keywords

__all__ = ["KEYWORDS", "OPTIONS", "RECORDED", "Keywords", "Options"]
