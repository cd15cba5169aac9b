inkrail_tests(DEPENDS auth)
