inkrail_tests(DEPENDS storage)
target_link_options(storage_storage_test PRIVATE -Wl,--wrap=uv_hrtime)
