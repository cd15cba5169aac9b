inkrail_module(picture_flash DEPENDS hal)
