"""What a plan says to its reader, the same in the terminal, on the page and in the workbook."""
