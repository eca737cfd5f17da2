"""Railroad diagrams and parse trees as SVG."""
