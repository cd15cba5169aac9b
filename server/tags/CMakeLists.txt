inkrail_module(tags DEPENDS base catalog render storage templates)
