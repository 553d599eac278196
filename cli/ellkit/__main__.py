"""`python -m ellkit`."""

from ellkit.main import main_and_exit

main_and_exit()
