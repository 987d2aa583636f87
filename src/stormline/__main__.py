"""`python -m stormline`."""

import sys

from stormline.commands import main

sys.exit(main())
