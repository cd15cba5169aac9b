inkrail_module(tag DEPENDS boot epd hal peer picture_flash)
