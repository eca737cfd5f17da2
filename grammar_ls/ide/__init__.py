"""Editor features as plain functions over a snapshot. They speak in offsets, and know no protocol."""
