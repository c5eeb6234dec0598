"""The problem compiled into tables, which every solver reads. The checker does not."""
