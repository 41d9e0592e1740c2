"""A job as it is typed into the web page: text in cells, which the reader judges like any other."""
