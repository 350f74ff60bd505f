"""Files that people bring and take away. docs/formats.md lists the forms and the limits."""
