inkrail_tests(DEPENDS webhooks)
