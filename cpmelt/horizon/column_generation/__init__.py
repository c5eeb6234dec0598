"""The master problem's linear relaxation, by columns and cuts."""
