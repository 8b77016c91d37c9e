"""One self-contained HTML page that shows what a model does to sentences."""

SENTENCES_SHOWN = 100
