inkrail_module(templates DEPENDS base encode render storage)
