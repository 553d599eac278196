import os

# Every lowering is validated, here and in the commands and adapters that the tests start.
os.environ["ELLKIT_VALIDATE"] = "1"
