"""The export formats. Each writes a document, and knows no kind of result."""

# Each is a file here that exports FORMAT.
FORMATS = ("text", "json", "csv", "latex", "sympy", "mathematica", "pari", "bfile")
