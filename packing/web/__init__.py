"""The local web page, and the API beneath it. It needs the extra `web`."""
