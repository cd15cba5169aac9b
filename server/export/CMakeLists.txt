inkrail_module(export DEPENDS base catalog import storage)
