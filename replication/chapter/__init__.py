"""What a chapter's notebook uses to show its results, and to compare them with the paper's."""

from replication.chapter.agreement import agree
from replication.chapter.curves import Curve
from replication.chapter.display import say, show, table
from replication.chapter.paper import Paper

__all__ = ["Curve", "Paper", "agree", "say", "show", "table"]
