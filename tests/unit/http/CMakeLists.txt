inkrail_tests(DEPENDS http)
