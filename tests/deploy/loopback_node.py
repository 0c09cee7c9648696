"""`ray`, for a worker node on 127.0.0.1.

With multi-node clusters switched on, Ray swaps that address for the machine's outside one.
"""

from ray._private import services
from ray.scripts.scripts import main

if __name__ == "__main__":
    services.get_node_ip_address = lambda *_: "127.0.0.1"
    main()
