inkrail_tests(DEPENDS encode picture_flash sim_flash)
