"""`make test-pypsa` runs this folder, in an environment that has PyPSA. Without it, the run fails."""

import pypsa

pypsa.options.general.allow_network_requests = False
