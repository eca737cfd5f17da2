"""The views of the preview and the report, as HTML with no script. All of the grammar's text is escaped."""
