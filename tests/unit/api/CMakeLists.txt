inkrail_tests(DEPENDS api_routes)
