inkrail_tests(DEPENDS storage)
