"""The guided examination: protocols, and the steps through one."""
