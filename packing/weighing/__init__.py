"""Other measures than width for what a column can hold. The tree cuts by them, and the beam steers."""
