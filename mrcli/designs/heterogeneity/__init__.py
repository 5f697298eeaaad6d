"""The answer that lets animals, or lists, differ in catchability. See docs/unequal.md."""

from mrcli.designs.heterogeneity.answers import Unequal, from_frequencies, from_histories
from mrcli.designs.heterogeneity.assumed import at_assumed

__all__ = ["Unequal", "at_assumed", "from_frequencies", "from_histories"]
