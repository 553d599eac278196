"""`python -m ellkit`."""

import sys

from ellkit.main import main

sys.exit(main())
