inkrail_tests(DEPENDS zones)
