"""A gallery of chains

Well-known identities of other models, one section for each.
"""

__report__ = "gallery"
