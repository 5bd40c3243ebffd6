"""``python -m replication`` is the ``replicate`` command."""

import sys

from replication.cli import main

sys.exit(main())
