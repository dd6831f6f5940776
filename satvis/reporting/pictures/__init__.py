"""Drawing. Each function fills a matplotlib figure from numbers that it is handed."""
