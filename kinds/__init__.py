"""The kinds of result. Each owns its requests, derivation, file, checks and document."""

# Each is a file here, with _ for -, that exports KIND. Beside it stands its command's help.
KINDS = {
    "series": "The threshold of Z^d as a series in 1/sigma = 1/(2d-1).",
    "perimeter": "Perimeter polynomials, sizes 1 to N.",
    "count": "Numbers of animals, sizes 1 to N.",
    "cluster-size": "The mean cluster size S(p), and the paper's b_r.",
    "growth": "The growth rate lambda and the exponent theta.",
    "formula": "The paper's closed forms for bond animals with E edges.",
}
