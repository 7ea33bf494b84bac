"""What gdb starts for `target remote |`. The one argument is a file of settings, in JSON."""

import json
import sys

from bridge.server import serve

with open(sys.argv[1], encoding="utf-8") as file:
    settings = json.load(file)
sys.exit(serve(settings))
