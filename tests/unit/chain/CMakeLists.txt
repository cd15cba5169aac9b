inkrail_tests(DEPENDS chain)
