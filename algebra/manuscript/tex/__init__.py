"""As much of TeX as it takes to see what a manuscript prints: tokens, macros, conditionals."""
