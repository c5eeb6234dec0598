"""The planner's daily tools: replans, quotes, explanations, frontiers and comparisons."""
