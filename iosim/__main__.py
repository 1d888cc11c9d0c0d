import sys

from iosim.frontends.main import main

sys.exit(main())
