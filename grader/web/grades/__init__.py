"""Staff pages for grades: gradebook, exam monitor, regrade, statistics and paper."""

from grader.web.grades import (  # noqa: F401 (they add their routes and hooks)
    data,
    gradebook,
    jobs,
    monitor,
    paper,
    regrade,
    settling,
    statistics,
    work,
)
from grader.web.grades.routes import blueprint

__all__ = ["blueprint"]
