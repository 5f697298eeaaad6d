"""Several lists of one population. They are estimated as visits are, but have no order."""

from mrcli.designs.closed import Closed
from mrcli.designs.lists.record import Lists


class SeveralLists(Closed):
    subject = "lists"
    record = Lists
