"""Claims on a supersymmetric chain

J. de Gier, G. Z. Feher, B. Nienhuis and M. Rusaczonek, “Integrable supersymmetric chain without
particle conservation”, J. Stat. Mech. (2016) 023104. The findings concern its manuscript; the
journal's text was not compared. A result that this paper lacks may be known from later work.
"""
