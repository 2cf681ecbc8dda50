"""Runs COMMAND with SWITCHGEAR_URL and SWITCHGEAR_KEY set to a new hub: python -m tests.support.with_hub COMMAND."""

import os
import subprocess
import sys

from tests.support.stack import running_stack

if __name__ == "__main__":
    with running_stack() as stack:
        hub = {"SWITCHGEAR_URL": f"{stack.url}/graphql", "SWITCHGEAR_KEY": stack.key}
        status = subprocess.run(sys.argv[1:], env=os.environ | hub).returncode
        if status:
            print(stack.gateway.log.read_text()[-5000:], stack.worker.log.read_text()[-5000:], sep="\n")
    sys.exit(status)
