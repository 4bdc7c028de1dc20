import sys

from capacitylab.cli import main

sys.exit(main())
