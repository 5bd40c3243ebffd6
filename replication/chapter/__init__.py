"""What a chapter's notebook uses to show its results, and to compare them with the paper's."""

from replication.chapter.agreement import agree
from replication.chapter.display import answer, say, show, table
from replication.chapter.paper import Paper
from replication.figures.curves import Curve

__all__ = ["Curve", "Paper", "agree", "answer", "say", "show", "table"]
