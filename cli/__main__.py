import sys

from wrenchtime.cli import main

sys.exit(main())
