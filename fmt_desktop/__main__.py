import sys

from fmt_desktop._cli import main

if __name__ == "__main__":
    sys.exit(main())
