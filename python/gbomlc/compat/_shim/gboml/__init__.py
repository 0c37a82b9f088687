"""Found only in the child processes of a script that asked for gbomlc.compat, which then takes this module's place."""

from gbomlc.compat import install

install()
