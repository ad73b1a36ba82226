"""Tables, polynomials, identities, closed forms and series, all in exact arithmetic."""
